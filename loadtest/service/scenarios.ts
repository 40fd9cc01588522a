export interface Scenario {
  payloadBytes: number;
  query: string;
  connections: number;
  /** The least share of the echo's requests a second that the service should reach. */
  target?: number;
}

const KIB = 1 << 10;
const MIB = 1 << 20;

export const SMALL: Scenario[] = [
  { payloadBytes: 4 * KIB, query: 'n=64&epsilon=0.1', connections: 32, target: 0.6 },
  { payloadBytes: 4 * KIB, query: 'n=64&p=1/4', connections: 32, target: 0.4 },
];

export const LARGE: Scenario[] = [
  { payloadBytes: MIB, query: 'n=256&epsilon=0.1', connections: 8, target: 0.7 },
];

/** Work that is too long for the event loop, so that the workers set its speed. */
export const HEAVY: Scenario[] = [{ payloadBytes: 4 * MIB, query: 'n=64&p=1/4', connections: 4 }];

export function describeSize(bytes: number): string {
  return bytes < MIB ? `${bytes / KIB} KiB` : `${bytes / MIB} MiB`;
}
