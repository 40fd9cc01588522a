import type { Figures, Route } from './measure.js';
import { describeSize, queryOf, type Scenario } from './scenarios.js';

const COLUMNS = ['req/s', 'MB/s', 'p50 ms', 'p99 ms', 'server', 'client', 'by cpu', 'ratio'];

export const LEGEND = `MB/s counts the payload. "server" and "client" are the cores that each kept busy: a server well
below 1 was held back by the client or by other work. "ratio" compares requests a second, and
"by cpu" requests a second of the server's processor time, which no client can limit. With
ber, the pages to decode have cells flipped at that rate. Readings are float32 conductances in an
npy file, whose two levels never meet.`;

export function line(label: string, cells: string[]): string {
  return label.padEnd(72) + cells.map((cell) => cell.padStart(8)).join('');
}

export function show(value: number, places: number): string {
  return Number.isNaN(value) ? '-' : value.toFixed(places);
}

export function heading(route: Route, scenario: Scenario): string {
  const { payloadBytes, client } = scenario;
  return `\n${line(`${describeSize(payloadBytes)} /${route}?${queryOf(scenario)}`, COLUMNS)}  ${client}`;
}

export function missesTarget({ target = 0 }: Scenario, figures: Figures, baseline: Figures) {
  return figures.requestsPerSecond < target * baseline.requestsPerSecond;
}

export function row(name: string, scenario: Scenario, figures: Figures, baseline?: Figures) {
  const { requestsPerSecond, p50, p99, serverCores, clientCores } = figures;
  const ratio = requestsPerSecond / (baseline?.requestsPerSecond ?? NaN);
  const byCpu = (ratio * (baseline?.serverCores ?? NaN)) / serverCores;
  const cells = line(`  ${name}`, [
    show(requestsPerSecond, requestsPerSecond < 100 ? 1 : 0),
    show((requestsPerSecond * scenario.payloadBytes) / 1e6, 1),
    ...[p50, p99, serverCores, clientCores, byCpu, ratio].map((value) => show(value, 2)),
  ]);
  if (!baseline || !scenario.target) return cells;
  const verdict = missesTarget(scenario, figures, baseline) ? 'misses' : 'meets';
  return `${cells}  ${verdict} ${scenario.target}`;
}
