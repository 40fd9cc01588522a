import { Constraint } from '../../assembly/schemes/code';
import { RcFill } from '../../assembly/schemes/rc-fill';
import { STUCK, StuffedLines } from '../../assembly/techniques/stuffing';

class WatchedFill extends RcFill {
  stuck: i32 = 0;

  protected fill(): i32 {
    const absorbed = super.fill();
    if (absorbed == STUCK) this.stuck++;
    return absorbed;
  }
}

export function newFill(n: i32, least: i32, most: i32, payloadBits: i32): WatchedFill {
  const code = new WatchedFill(new Constraint(n, 0, least, most));
  code.prepare(payloadBits);
  return code;
}

/** How many tries get stuck on a payload. */
export function stuckTries(code: WatchedFill, payload: usize, bits: i32): i32 {
  code.stuck = 0;
  code.encode(payload, 0, bits);
  return code.stuck;
}

export function newLines(cells: i32, leastOnes: i32, mostOnes: i32): StuffedLines {
  const lines = new StuffedLines(((cells + 63) >> 6) << 3);
  lines.select(cells, leastOnes, mostOnes);
  return lines;
}

export function fillLine(lines: StuffedLines, line: usize, stream: usize): i32 {
  return lines.fill(line, 1, stream, 0);
}

export function drainLine(lines: StuffedLines, line: usize, stream: usize): i32 {
  return lines.drain(line, 1, stream, 0);
}
