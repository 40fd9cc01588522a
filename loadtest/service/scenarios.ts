// The requests that the load test sends.

import { type Client, LARGE_BODY_CLIENT, SMALL_BODY_CLIENT } from './drivers/index.js';

export interface Scenario {
  payloadBytes: number;
  query: string;
  client: Client;
  connections: number;
  /** Decoding is from a float32 for each cell, and encoding is not measured. */
  readings?: boolean;
  /** The least share of the echo's requests a second that the service should reach. */
  target?: number;
}

const KIB = 1 << 10;
const MIB = 1 << 20;
const small = { payloadBytes: 4 * KIB, client: SMALL_BODY_CLIENT, connections: 32 };
const large = { payloadBytes: MIB, client: LARGE_BODY_CLIENT, connections: 8 };

export const SMALL: Scenario[] = [
  { ...small, query: 'n=64&epsilon=0.1', target: 0.8 },
  { ...small, query: 'n=64&p=1/4', target: 0.55 },
];

export const LARGE: Scenario[] = [{ ...large, query: 'n=256&epsilon=0.1', target: 0.7 }];

/** Work that is too long for the event loop, so that the workers set its speed. */
export const HEAVY: Scenario[] = [
  { ...large, payloadBytes: 4 * MIB, query: 'n=64&p=1/4', connections: 4 },
];

const PAGES = 'ber=1e-3&parity=pages';

/** Balanced, sparse and subarray pages, with each kind of parity, in small and large bodies. */
export const TYPICAL: Scenario[] = [
  ...['n=256&epsilon=0.1', 'n=64&p=1/4', 'n=128&m=8&p=1/4']
    .flatMap((limits) => [limits, `${limits}&ber=1e-3`, `${limits}&${PAGES}`])
    .flatMap((query) => [small, large].map((size) => ({ ...size, query }))),
  { ...large, query: 'n=256&epsilon=0.2&ber=1e-2&parity=pages' },
  // Readings take over 32 times the payload's bytes.
  { ...large, payloadBytes: 4 * KIB, query: `n=64&p=1/4&${PAGES}`, readings: true },
  { ...large, payloadBytes: 64 * KIB, query: `n=256&epsilon=0.1&${PAGES}`, readings: true },
];

/** The query that is measured. */
export function queryOf({ query, readings }: Scenario): string {
  return readings ? `${query}&readings=true` : query;
}

export function describeSize(bytes: number): string {
  return bytes < MIB ? `${bytes / KIB} KiB` : `${bytes / MIB} MiB`;
}
