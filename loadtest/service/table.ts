import type { Figures, Route } from './measure.js';
import { describeSize, type Scenario } from './scenarios.js';

const COLUMNS = ['requests/s', 'MB/s', 'p50 ms', 'p99 ms', 'server cpu', 'client cpu', 'ratio'];

function line(label: string, cells: string[]): string {
  return label.padEnd(36) + cells.map((cell) => cell.padStart(11)).join('');
}

function show(value: number, places: number): string {
  return Number.isNaN(value) ? '-' : value.toFixed(places);
}

export function heading(route: Route, { payloadBytes, query }: Scenario): string {
  return `\n${line(`${describeSize(payloadBytes)} /${route}?${query}`, COLUMNS)}`;
}

/** MB/s counts the payload, in either direction. */
export function row(name: string, figures: Figures, scenario: Scenario, ratio?: number): string {
  const { requestsPerSecond, p50, p99, serverCores, clientCores } = figures;
  const { payloadBytes, target } = scenario;
  const cells = line(`  ${name}`, [
    show(requestsPerSecond, requestsPerSecond < 100 ? 1 : 0),
    show((requestsPerSecond * payloadBytes) / 1e6, 1),
    ...[p50, p99, serverCores, clientCores, ratio ?? NaN].map((value) => show(value, 2)),
  ]);
  if (ratio === undefined || target === undefined) return cells;
  return `${cells}  ${ratio < target ? 'misses' : 'meets'} ${target}`;
}
