import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';

/** Linux counts a process's time in ticks of this length. */
const TICK_MS = 10;

/**
 * Moves this process off one of its cores, and returns the words that start a command there.
 * Returns nothing without `taskset` or a second core.
 */
export function setCoreAside(): string[] | undefined {
  try {
    const status = readFileSync('/proc/self/status', 'utf8');
    const [first, ...others] = expand(/^Cpus_allowed_list:\s*(.*)$/m.exec(status)?.[1] ?? '');
    if (others.length === 0) return undefined;
    execFileSync('taskset', [
      '--all-tasks',
      '--pid',
      '--cpu-list',
      others.join(),
      `${process.pid}`,
    ]);
    return ['taskset', '--cpu-list', String(first)];
  } catch {
    return undefined;
  }
}

function expand(list: string): number[] {
  return list.split(',').flatMap((range) => {
    const [first = 0, last = first] = range.split('-').map(Number);
    return Array.from({ length: last - first + 1 }, (_, index) => first + index);
  });
}

/** The processor time of a process and its ended children, or NaN if the system does not tell. */
export function cpuMs(pid: number | undefined): number {
  try {
    const fields = readFileSync(`/proc/${pid}/stat`, 'utf8').replace(/.*\) /, '').split(' ');
    return TICK_MS * fields.slice(11, 15).reduce((sum, ticks) => sum + Number(ticks), 0);
  } catch {
    return NaN;
  }
}
