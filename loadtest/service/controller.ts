// A storage controller's load: single sectors, read and written at random places on a noisy medium.
//
// The medium is an array in this process. A write has the service encode new data, and stores the
// pages. A read flips cells in a copy of them, has the service decode it, and compares the result
// with what was written and the count of corrected cells with the flips. Flips in parity pages are
// not counted.

import { randomBytes, randomInt } from 'node:crypto';
import { Pool } from 'undici';
import type { AvailableScheme, Plan } from '../../server/codec/index.js';
import { cpuMs } from './cores.js';
import { summarise } from './drivers/load.js';
import { headersFor, type Route, type Target } from './measure.js';
import { readBack } from './medium.js';
import { line, show } from './table.js';

const SECTOR_BYTES = 4096;
const FRAMING = `framing=sectors&sector=${SECTOR_BYTES}`;
const SECTORS = 256;
/** The sectors lie this far apart, as if they were spread over a device of 1 TiB. */
const STRIDE = 1 << 20;
const READ_SHARE = 0.7;
/** How many requests are open at once. One alone shows the latency, and many the throughput. */
const DEPTHS = [1, 16];

/** A sector nearly fills one of the balanced pages, and takes several of the others. */
const CODES = [
  'n=192&epsilon=0.1&ber=1e-3&scheme=rc-fill',
  'n=64&p=1/4&ber=1e-3&scheme=rc-fill',
  'n=128&m=8&p=1/4&ber=1e-3&scheme=subarray-fill',
].flatMap((code) => [code, `${code}&parity=pages`]);

const LEGEND = `Sectors of 4 KiB at random places, ${100 * READ_SHARE}% of them read through flips at the rate ber, and the rest
written. Latencies are in ms. "cpu µs" is the server's processor time for one request.`;
const COLUMNS = ['req/s', 'MB/s', 'read50', 'read99', 'write50', 'write99', 'cpu µs'];

/** A device of sectors under one code. Its methods return the milliseconds that the service took. */
export class Device {
  readonly #sectors: { data: Buffer; pages: Buffer }[] = [];
  readonly #connections: Pool;

  #dataBytes: Promise<number> | undefined;

  constructor(
    private readonly target: Target,
    private readonly code: string,
  ) {
    this.#connections = new Pool(new URL(target.url).origin);
  }

  async write(index: number): Promise<number> {
    const data = randomBytes(SECTOR_BYTES);
    const { bytes, ms } = await this.#post('encode', index, data);
    this.#sectors[index] = { data, pages: bytes };
    return ms;
  }

  /** Rejects unless the sector is as it was last written, with every flip counted. */
  async read(index: number): Promise<number> {
    const sector = this.#sectors[index];
    if (!sector) throw new Error(`Sector ${index} has not been written.`);
    const dataBytes = await (this.#dataBytes ??= this.#planDataBytes());
    const { pages, flips } = readBack(sector.pages, this.code, dataBytes);
    const { bytes, headers, ms } = await this.#post('decode', index, pages);
    if (!bytes.equals(sector.data)) throw new Error(`A sector at ${this.code} came back changed.`);
    const corrected = Number(headers['evengrid-corrected-cells']);
    if (corrected !== flips) throw new Error(`${flips} flips were counted as ${corrected}.`);
    return ms;
  }

  close(): Promise<void> {
    return this.#connections.destroy();
  }

  /** The bytes of a sector's data pages, which are all that it has unless there are parity pages. */
  async #planDataBytes(): Promise<number> {
    const url = `${this.target.url}/plan?${this.code}&${FRAMING}`;
    const response = await fetch(url, { headers: headersFor(this.target) });
    const { schemes, pageBytes } = (await response.json()) as Plan;
    return ((schemes[0] as AvailableScheme).dataPages ?? Infinity) * pageBytes;
  }

  async #post(route: Route, index: number, body: Buffer) {
    const query = `${this.code}&${FRAMING}&firstSector=${index * STRIDE}`;
    const path = `${new URL(`${this.target.url}/${route}`).pathname}?${query}`;
    const request = { path, method: 'POST', headers: headersFor(this.target), body };
    const start = performance.now();
    const response = await this.#connections.request(request);
    const bytes = Buffer.from(await response.body.arrayBuffer());
    if (response.statusCode !== 200) {
      throw new Error(`${path} answered ${response.statusCode}: ${String(bytes)}`);
    }
    return { bytes, headers: response.headers, ms: performance.now() - start };
  }
}

async function load(device: Device, target: Target, depth: number, seconds: number) {
  const [reads, writes]: [number[], number[]] = [[], []];
  const [start, cpuAtStart] = [performance.now(), cpuMs(target.pid)];
  const loop = async () => {
    while (performance.now() - start < 1000 * seconds) {
      if (Math.random() < READ_SHARE) reads.push(await device.read(randomInt(SECTORS)));
      else writes.push(await device.write(randomInt(SECTORS)));
    }
  };
  await Promise.all(Array.from({ length: depth }, loop));
  const requests = reads.length + writes.length;
  const perSecond = (1000 * requests) / (performance.now() - start);
  const latencies = [reads, writes].map(summarise).flatMap(({ p50, p99 }) => [p50, p99]);
  return [
    show(perSecond, 0),
    show((perSecond * SECTOR_BYTES) / 1e6, 1),
    ...latencies.map((ms) => show(ms, 2)),
    show((1000 * (cpuMs(target.pid) - cpuAtStart)) / requests, 0),
  ];
}

/** Prints a table for each code, with a row of so many `seconds` for each depth. */
export async function runController(target: Target, seconds: number, only = ''): Promise<void> {
  const codes = CODES.filter((code) => code.includes(only));
  if (codes.length === 0) throw new Error(`No code holds "${only}".`);
  console.log(LEGEND);
  for (const code of codes) {
    const device = new Device(target, code);
    for (let index = 0; index < SECTORS; index++) await device.write(index);
    await load(device, target, Math.max(...DEPTHS), seconds);
    console.log(`\n${line(code, COLUMNS)}`);
    for (const depth of DEPTHS) {
      console.log(line(`  ${depth} at a time`, await load(device, target, depth, seconds)));
    }
    await device.close();
  }
}
