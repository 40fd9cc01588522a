// What the service remembers of each query string: its parameters, its plan and its speed.
//
// Planning can take most of a second, so workers do it, and the event loop only imports what they found.

import { parse } from 'node:querystring';
import { LRUCache } from 'lru-cache';
import type { Codec } from '../../codec/index.js';
import {
  exportSizings,
  importSizings,
  isPlanned,
  openCodec,
  type Parameters,
  parseParameters,
  protectionOf,
  type SchemeId,
  type Sizings,
} from '../../codec/internal.js';
import { type Problem, problemOf, Refusal } from '../problems.js';
import { poolForPlanning, Timings } from './placement.js';
import type { Pools } from './pool.js';

const MAX_QUERIES = 1024;
const MAX_CACHED_LENGTH = 256;
/** Matches a `firstSector` of up to 14 digits, which is sure to be below the limit of 2⁴⁸. */
const FIRST_SECTOR = /(?<=(?:^|&)firstSector=)[1-9]\d{0,13}(?=&|$)/;

/** What the planner found for a query. */
export interface Planned {
  /** Goes along with each job, so that no worker plans again. */
  readonly sizings: Sizings;
  /** The query's parameters, with the planner's choice as their scheme. */
  readonly parameters: Parameters;
  /** The quick codec for those, which the event loop uses. It tries no other scheme when decoding. */
  readonly codec: Codec;
}

/** What the service has learned of a query. None of it depends on `firstSector`. */
interface QueryState {
  readonly timings: Timings;
  choice?: { readonly scheme: SchemeId; readonly sizings: Sizings };
  refusal?: Problem;
  ratedFlips?: number;
  /** The body of `GET /plan`. */
  plan?: string;
}

export class Query {
  #planned: Planned | undefined;

  constructor(
    readonly parameters: Parameters,
    private readonly state: QueryState = { timings: new Timings() },
  ) {}

  get timings(): Timings {
    return this.state.timings;
  }

  /** Undefined until `prepare` has succeeded. */
  get planned(): Planned | undefined {
    const { choice } = this.state;
    if (choice && !this.#planned) {
      importSizings(choice.sizings);
      const parameters = { ...this.parameters, scheme: choice.scheme };
      this.#planned = {
        sizings: choice.sizings,
        parameters,
        codec: openCodec({ ...parameters, isQuick: true }),
      };
    }
    return this.#planned;
  }

  /** The flipped cells that a codeword is good for. It is 0 without parity. */
  get ratedFlips(): number {
    return (this.state.ratedFlips ||= protectionOf(this.parameters).ratedFlips(
      this.planned?.codec.unit,
    ));
  }

  /** The same query for sectors at another place. */
  at(firstSector: number): Query {
    return new Query({ ...this.parameters, firstSector }, this.state);
  }

  /** Has the planner choose a code. Rejects with `no-scheme`, and does so at once from then on. */
  async prepare(pools: Pools, signal: AbortSignal): Promise<void> {
    const { state } = this;
    if (state.refusal) throw new Refusal(state.refusal);
    try {
      state.choice = await choose(this.parameters, pools, signal);
    } catch (error) {
      state.refusal = problemOf(error);
      throw error;
    }
  }

  /** The body of `GET /plan`. It takes a large worker, since advice is slow to find at any size. */
  async plan(pools: Pools, signal: AbortSignal): Promise<string> {
    const { parameters, state } = this;
    if (state.plan) return state.plan;
    const options = { signal, sizings: isPlanned(parameters) ? exportSizings(parameters) : [] };
    const { plan, sizings } = await pools.large.runJob('plan', parameters, options);
    importSizings(sizings);
    return (state.plan = plan);
  }
}

async function choose(parameters: Parameters, pools: Pools, signal: AbortSignal) {
  const sizings = isPlanned(parameters)
    ? exportSizings(parameters)
    : await pools[poolForPlanning(parameters)].runJob('size', parameters, { signal });
  importSizings(sizings);
  // No scheme serves these parameters. The error names some that work, which takes a long search.
  if (!isPlanned(parameters)) await pools.large.runJob('refuse', parameters, { signal, sizings });
  return { scheme: openCodec(parameters).scheme, sizings };
}

/** The queries that one service has lately been sent. */
export class Queries {
  readonly #cache = new LRUCache<string, Query>({ max: MAX_QUERIES });

  /** Throws `invalid-parameter`. */
  of(search: string): Query {
    // A controller sends another sector number each time, which must not make its query a new one.
    const firstSector = FIRST_SECTOR.exec(search)?.[0];
    if (firstSector === undefined) return this.#lookUp(search);
    return this.#lookUp(search.replace(FIRST_SECTOR, '1')).at(Number(firstSector));
  }

  #lookUp(search: string): Query {
    let query = this.#cache.get(search);
    if (!query) {
      query = new Query(parseParameters(parse(search, '&', '=', { maxKeys: 0 })));
      if (search.length <= MAX_CACHED_LENGTH) this.#cache.set(search, query);
    }
    return query;
  }
}
