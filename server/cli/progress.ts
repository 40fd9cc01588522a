import type { Input } from './input.js';

const QUIET_MS = 1000;
const REDRAW_MS = 200;
const CLEAR_LINE = '\r\x1b[K';

/** Passes the input on. Once that has taken a second, a terminal's last line shows how far it is. */
export async function* withProgress(verb: string, input: Input): AsyncGenerator<Uint8Array> {
  const { stderr, env } = process;
  const visible = stderr.isTTY && env.TERM !== 'dumb';
  const total = input.stats.isFile() ? input.stats.size : 0;
  const start = performance.now();
  let [done, nextDraw, drawn] = [0, QUIET_MS, false];
  try {
    for await (const chunk of input.chunks) {
      done += chunk.length;
      const elapsed = performance.now() - start;
      if (visible && elapsed >= nextDraw) {
        const line = `${verb} ${describeProgress(done, total, elapsed / 1000)}`;
        // A line that wrapped could not be cleared.
        stderr.write(CLEAR_LINE + line.slice(0, (stderr.columns || 80) - 1));
        [nextDraw, drawn] = [elapsed + REDRAW_MS, true];
      }
      yield chunk;
    }
  } finally {
    if (drawn) stderr.write(CLEAR_LINE);
  }
}

/** `total` is 0 when the size of the input is unknown. */
export function describeProgress(done: number, total: number, seconds: number): string {
  const mebibytes = (bytes: number) => `${(bytes / 2 ** 20).toFixed(1)} MiB`;
  const speed = `${mebibytes(done / seconds)}/s`;
  if (done > total) return `${mebibytes(done)}, ${speed}`;
  const left = Math.ceil((seconds * (total - done)) / done);
  return `${Math.floor((100 * done) / total)}% of ${mebibytes(total)}, ${speed}, ${left} s left`;
}
