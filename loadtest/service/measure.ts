import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { cpuMs } from './cores.js';
import { DRIVERS } from './drivers/index.js';
import { queryOf, type Scenario } from './scenarios.js';

/** A server under test. */
export interface Target {
  name: string;
  url: string;
  /** Its process, if it runs here. */
  pid?: number;
  key?: string;
}

export interface Figures {
  requestsPerSecond: number;
  p50: number;
  p99: number;
  /** The cores that the server kept busy. Well below its share, the client was the limit. */
  serverCores: number;
  clientCores: number;
}

export type Route = 'encode' | 'decode';

const ROUND_TRIP_PAUSE_MS = 250;

export function headersFor({ key }: Target, query = ''): Record<string, string> {
  const isNpy = query.includes('readings=true');
  const type = { 'content-type': isNpy ? 'application/x-npy' : 'application/octet-stream' };
  return key ? { ...type, authorization: `Bearer ${key}` } : type;
}

export async function post(target: Target, route: Route, query: string, body: Uint8Array) {
  const url = `${target.url}/${route}?${query}`;
  const request = { method: 'POST', headers: headersFor(target, query), body: body as BodyInit };
  const response = await fetch(url, request);
  if (!response.ok) throw new Error(`${url} answered ${response.status}: ${await response.text()}`);
  return Buffer.from(await response.arrayBuffer());
}

/** Loads one route of a server, and meanwhile sends fresh payloads there and back. */
export async function measure(
  target: Target,
  route: Route,
  scenario: Scenario,
  body: Buffer,
  seconds: number,
): Promise<Figures> {
  const [query, { connections }] = [queryOf(scenario), scenario];
  const url = `${target.url}/${route}?${query}`;
  const responseBytes = (await post(target, route, query, body)).length;
  const load = {
    url,
    headers: headersFor(target, query),
    body,
    responseBytes,
    connections,
    seconds,
  };

  const [start, serverStart, clientStart] = [
    performance.now(),
    cpuMs(target.pid),
    cpuMs(process.pid),
  ];
  let running = true;
  const figures = DRIVERS[scenario.client](load)
    .finally(() => (running = false))
    .then(({ requests, p50, p99 }) => {
      const ms = performance.now() - start;
      return {
        requestsPerSecond: (1000 * requests) / ms,
        p50,
        p99,
        serverCores: (cpuMs(target.pid) - serverStart) / ms,
        clientCores: (cpuMs(process.pid) - clientStart) / ms,
      };
    });
  return (await Promise.all([figures, checkRoundTrips(target, scenario, () => running)]))[0];
}

async function checkRoundTrips(target: Target, scenario: Scenario, running: () => boolean) {
  const { query, payloadBytes } = scenario;
  do {
    const payload = randomBytes(payloadBytes);
    const decoded = await post(
      target,
      'decode',
      query,
      await post(target, 'encode', query, payload),
    );
    if (!decoded.equals(payload)) throw new Error(`A round trip at ${query} changed the payload.`);
    await sleep(ROUND_TRIP_PAUSE_MS);
  } while (running());
}
