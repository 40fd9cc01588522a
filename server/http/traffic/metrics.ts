import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';
import type { Pool } from '../work/pool.js';
import type { Exchange } from './exchange.js';
import type { Traffic } from './traffic.js';

const SECONDS = [0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.1, 0.25, 1, 2.5, 10, 30];

/** What the exchanges with one route, scheme and status have added since the last scrape. */
interface Tally {
  labels: { route: string; scheme: string };
  status: number;
  requests: number;
  bytesIn: number;
  bytesOut: number;
  pages: number;
  retries: number;
}

/** Prometheus metrics. Every label comes from a table of the service, never from a request. */
export class Metrics {
  readonly #registry = new Registry();
  readonly contentType = this.#registry.contentType;
  /** A counter hashes its labels at each step, so requests add to these and a scrape carries over. */
  readonly #tallies = new Map<string, Tally>();
  readonly #requests = this.#counter('requests', 'Requests that have ended.', 'status');
  readonly #errors = this.#counter('errors', 'Problems that were answered.', 'code');
  readonly #bytes = this.#counter('bytes', 'Bytes in the bodies of coding routes.', 'direction');
  readonly #pages = this.#counter('pages', 'Pages encoded, decoded or verified.');
  readonly #retries = this.#counter('retries', 'Seeds that failed while encoding.');
  readonly #duration = new Histogram({
    name: 'evengrid_request_duration_seconds',
    help: 'Time from the headers of a request to the end of its response.',
    labelNames: ['route', 'scheme'],
    buckets: SECONDS,
    registers: [this.#registry],
  });

  /** Adds the gauges, and those of Node and the process. */
  watch(traffic: Traffic, pool: Pool): void {
    this.#gauge('in_flight_requests', 'Open requests.', () => traffic.openCount);
    this.#gauge('in_flight_bytes', 'Memory that open requests claim.', () => traffic.budget.used);
    this.#gauge('worker_jobs', 'Jobs that run on a worker or wait for one.', () => pool.jobs);
    this.#gauge('worker_threads', 'Live worker threads.', () => pool.threads);
    collectDefaultMetrics({ register: this.#registry });
  }

  count(exchange: Exchange, route: string, status: number, ms: number): void {
    const scheme = exchange.scheme ?? 'none';
    const key = `${route} ${scheme} ${status}`;
    let tally = this.#tallies.get(key);
    if (!tally) {
      const zeros = { requests: 0, bytesIn: 0, bytesOut: 0, pages: 0, retries: 0 };
      this.#tallies.set(key, (tally = { labels: { route, scheme }, status, ...zeros }));
    }
    tally.requests++;
    tally.bytesIn += exchange.bytesIn;
    tally.bytesOut += exchange.bytesOut;
    tally.pages += exchange.pages;
    tally.retries += exchange.retries;
    this.#duration.observe(tally.labels, ms / 1000);
    if (exchange.code) this.countError(route, scheme, exchange.code);
  }

  countError(route: string, scheme: string, code: string): void {
    this.#errors.inc({ route, scheme, code });
  }

  scrape(): Promise<string> {
    for (const { labels, status, ...added } of this.#tallies.values()) {
      this.#requests.inc({ ...labels, status }, added.requests);
      if (added.bytesIn + added.bytesOut === 0) continue;
      this.#bytes.inc({ ...labels, direction: 'in' }, added.bytesIn);
      this.#bytes.inc({ ...labels, direction: 'out' }, added.bytesOut);
      this.#pages.inc(labels, added.pages);
      this.#retries.inc(labels, added.retries);
    }
    this.#tallies.clear();
    return this.#registry.metrics();
  }

  #counter(name: string, help: string, ...moreLabels: string[]): Counter {
    const labelNames = ['route', 'scheme', ...moreLabels];
    const registers = [this.#registry];
    return new Counter({ name: `evengrid_${name}_total`, help, labelNames, registers });
  }

  #gauge(name: string, help: string, read: () => number): Gauge {
    return new Gauge({
      name: `evengrid_${name}`,
      help,
      registers: [this.#registry],
      collect() {
        this.set(read());
      },
    });
  }
}
