import type { Exchange } from './exchange.js';

/** The upper bounds of the latency buckets. */
export const BUCKET_SECONDS = [
  0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.1, 0.25, 1, 2.5, 10, 30,
];

/** The totals of one route and scheme, as plain numbers: prom-client hashes labels at each step. */
export class Tally {
  readonly statuses = new Map<number, number>();
  readonly codes = new Map<string, number>();
  /** One more than there are bounds, for the slowest. Not cumulative. */
  readonly buckets = new Float64Array(BUCKET_SECONDS.length + 1);
  seconds = 0;
  bytesIn = 0;
  bytesOut = 0;
  pages = 0;
  retries = 0;

  constructor(readonly labels: { route: string; scheme: string }) {}

  add(exchange: Exchange, status: number, seconds: number): void {
    step(this.statuses, status);
    if (exchange.code) this.addError(exchange.code);
    let bucket = 0;
    while (seconds > (BUCKET_SECONDS[bucket] ?? Infinity)) bucket++;
    (this.buckets[bucket] as number)++;
    this.seconds += seconds;
    this.bytesIn += exchange.bytesIn;
    this.bytesOut += exchange.bytesOut;
    this.pages += exchange.pages;
    this.retries += exchange.retries;
  }

  addError(code: string): void {
    step(this.codes, code);
  }
}

/** Both labels come from tables of the service, never from a request, so tallies stay few. */
export class Tallies {
  readonly #byRoute = new Map<string, Map<string, Tally>>();

  of(route = 'none', scheme = 'none'): Tally {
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

function step<Key>(counts: Map<Key, number>, key: Key): void {
  counts.set(key, (counts.get(key) ?? 0) + 1);
}
