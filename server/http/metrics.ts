// The Prometheus metrics. prom-client hashes the labels at every increment, which is too slow for
// small requests. So totals are kept here as plain numbers, and become samples when they are scraped.

import type { FastifyInstance } from 'fastify';
import { collectDefaultMetrics, type Metric, Registry } from 'prom-client';
import type { Outcome } from './work/index.js';

const SECONDS = [0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.1, 0.25, 1, 2.5, 10, 30];
/** Shares of the flips that a codeword is good for. Past all of them, it is soon lost. */
const SHARES = [0, 0.25, 0.5, 0.625, 0.75, 0.875, 1];

interface Sample {
  value: number;
  labels?: object;
  metricName?: string;
}

class Histogram {
  /** The count in each bucket alone. The last is for values above every bound. */
  readonly #counts: Float64Array;
  #sum = 0;

  constructor(private readonly bounds: number[]) {
    this.#counts = new Float64Array(bounds.length + 1);
  }

  observe(value: number): void {
    let bucket = 0;
    while (value > (this.bounds[bucket] ?? Infinity)) bucket++;
    (this.#counts[bucket] as number)++;
    this.#sum += value;
  }

  /** Nothing until the first observation, so that a route has only the series that apply to it. */
  samples(name: string): Sample[] {
    let count = 0;
    const buckets = Array.from(this.#counts, (value, index) => {
      const labels = { le: this.bounds[index] ?? '+Inf' };
      return { metricName: `${name}_bucket`, labels, value: (count += value) };
    });
    const totals = [
      { metricName: `${name}_sum`, value: this.#sum },
      { metricName: `${name}_count`, value: count },
    ];
    return count ? [...buckets, ...totals] : [];
  }
}

/** The totals of one route and scheme. */
class Tally {
  readonly statuses = new Map<number, number>();
  readonly codes = new Map<string, number>();
  readonly seconds = new Histogram(SECONDS);
  readonly worstCodewords = new Histogram(SHARES);
  readonly bytes = { in: 0, out: 0 };
  pages = 0;
  retries = 0;
  correctedCells = 0;
  lostBytes = 0;

  constructor(readonly labels: { route: string; scheme: string }) {}

  addAnswer(status: number, code: string | undefined): void {
    increment(this.statuses, status);
    if (code) increment(this.codes, code);
  }

  addTransfer(seconds: number, bytesIn: number, bytesOut: number): void {
    this.seconds.observe(seconds);
    this.bytes.in += bytesIn;
    this.bytes.out += bytesOut;
  }

  /** `ratedFlips` is what each codeword of the request is good for, or 0 without parity. */
  addOutcome(outcome: Outcome, ratedFlips: number): void {
    const { pageCount, retries = 0, correctedCells = 0, worstCodeword, lostBytes = 0 } = outcome;
    this.pages += pageCount;
    this.retries += retries;
    this.correctedCells += correctedCells;
    this.lostBytes += lostBytes;
    if (ratedFlips && worstCodeword !== undefined)
      this.worstCodewords.observe(worstCodeword / ratedFlips);
  }
}

function increment<Key>(counts: Map<Key, number>, key: Key): void {
  counts.set(key, (counts.get(key) ?? 0) + 1);
}

/** Both labels come from tables of the service, never from a request, so tallies stay few. */
export class Tallies {
  readonly #byRoute = new Map<string, Map<string, Tally>>();

  of(route: string, scheme = 'none'): Tally {
    let byScheme = this.#byRoute.get(route);
    if (!byScheme) this.#byRoute.set(route, (byScheme = new Map<string, Tally>()));
    let tally = byScheme.get(scheme);
    if (!tally) byScheme.set(scheme, (tally = new Tally({ route, scheme })));
    return tally;
  }

  all(): Tally[] {
    return [...this.#byRoute.values()].flatMap((byScheme) => [...byScheme.values()]);
  }
}

/** The service's metrics, with those of Node and the process. */
export function createRegistry(tallies: Tallies, app: FastifyInstance): Registry {
  const registry = new Registry();
  function define(type: string, shortName: string, help: string, read: (name: string) => Sample[]) {
    const name = `evengrid_${shortName}`;
    const metric = { name, get: () => ({ name, type, help, values: read(name) }) };
    registry.registerMetric(metric as unknown as Metric);
  }
  const ofEachTally = (read: (tally: Tally) => Sample[]) =>
    tallies.all().flatMap((tally) => {
      return read(tally).map((each) => ({ ...each, labels: { ...tally.labels, ...each.labels } }));
    });
  const counter = (name: string, help: string, read: (tally: Tally) => Sample[]) =>
    define('counter', `${name}_total`, help, () => ofEachTally(read));
  const histogram = (name: string, help: string, read: (tally: Tally) => Histogram) =>
    define('histogram', name, help, (full) => ofEachTally((tally) => read(tally).samples(full)));
  const gauge = (name: string, help: string, read: () => number) =>
    define('gauge', name, help, () => only(read()));

  counter('requests', 'Requests that have ended.', (tally) => by('status', tally.statuses));
  counter('errors', 'Problems that were answered.', (tally) => by('code', tally.codes));
  counter('bytes', 'Bytes in the bodies of coding routes.', (tally) => {
    return by('direction', Object.entries(tally.bytes));
  });
  counter('pages', 'Pages written or read.', (tally) => only(tally.pages));
  counter('retries', 'Seeds that failed while encoding.', (tally) => only(tally.retries));
  counter('corrected_cells', 'Cells that parity corrected.', (tally) => only(tally.correctedCells));
  counter('lost_bytes', 'Bytes that salvage gave up.', (tally) => only(tally.lostBytes));
  histogram('request_duration_seconds', 'From the headers to the last byte.', (tally) => {
    return tally.seconds;
  });
  histogram(
    'worst_codeword_ratio',
    "The most cells corrected in one codeword of a request, as a share of the code's limit.",
    (tally) => tally.worstCodewords,
  );
  gauge('in_flight_requests', 'Open requests.', () => app.traffic.inFlight);
  gauge('in_flight_bytes', 'Memory that open requests claim.', () => app.work.claimedBytes);
  gauge('worker_jobs', 'Jobs that run on a worker or wait for one.', () => app.work.jobs);
  gauge('worker_threads', 'Live worker threads.', () => app.work.threads);
  define('counter', 'log_dropped_lines_total', 'Lines that the log could not take.', () => {
    return only(app.logOutput.droppedLines);
  });
  collectDefaultMetrics({ register: registry });
  return registry;
}

function only(value: number): Sample[] {
  return [{ value }];
}

function by(label: string, counts: Iterable<[unknown, number]>): Sample[] {
  return Array.from(counts, ([key, value]) => ({ value, labels: { [label]: key } }));
}
