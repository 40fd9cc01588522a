import type { Options } from '../../server/codec/index.js';

export function label({ scheme, ...limits }: Options): string {
  const query = Object.entries(limits).map(([name, value]) => `${name}=${value}`);
  return [scheme, query.join('&')].filter(Boolean).join(' ');
}

export function whole(value: number): string {
  return Math.round(value).toLocaleString('en-US');
}

/** The targets that this run has missed. */
export const misses: string[] = [];

/** The cell for a target, which is marked and counted if it was missed. */
export function targetCell(target: string, met: boolean): string {
  if (met) return target;
  misses.push(target);
  return `MISS ${target}`;
}

/** Starts a Markdown table, and returns the function that prints a row of it. */
export function table(title: string, first: string, ...others: string[]) {
  const widths = [76, ...others.map((heading) => Math.max(heading.length, 7))];
  const print = (...cells: string[]) => {
    const padded = cells.map((cell, index) => {
      const width = widths[index] ?? 0;
      return index ? cell.padStart(width) : cell.padEnd(width);
    });
    console.log(`| ${padded.join(' | ')} |`);
  };
  console.log(`\n${title}\n`);
  print(first, ...others);
  print(...widths.map((width, index) => (index ? ':'.padStart(width, '-') : '-'.repeat(width))));
  return print;
}
