import { type Client, LARGE_BODY_CLIENT } from './drivers/index.js';

export interface Scenario {
  payloadBytes: number;
  query: string;
  client: Client;
  connections: number;
  /** The least share of the echo's requests a second that the service should reach. */
  target?: number;
}

const KIB = 1 << 10;
const MIB = 1 << 20;
const small = { payloadBytes: 4 * KIB, client: 'autocannon', connections: 32 } as const;
const large = { payloadBytes: MIB, client: LARGE_BODY_CLIENT, connections: 8 };

export const SMALL: Scenario[] = [
  { ...small, query: 'n=64&epsilon=0.1', target: 0.6 },
  { ...small, query: 'n=64&p=1/4', target: 0.4 },
];

export const LARGE: Scenario[] = [{ ...large, query: 'n=256&epsilon=0.1', target: 0.7 }];

/** Work that is too long for the event loop, so that the workers set its speed. */
export const HEAVY: Scenario[] = [
  { ...large, payloadBytes: 4 * MIB, query: 'n=64&p=1/4', connections: 4 },
];

export function describeSize(bytes: number): string {
  return bytes < MIB ? `${bytes / KIB} KiB` : `${bytes / MIB} MiB`;
}
