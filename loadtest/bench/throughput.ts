import assert from 'node:assert/strict';
import { type Codec, createCodec, type Options, plan } from '../../server/codec/index.js';
import { randomBytes } from '../../test/support/payloads.js';
import { type Case, DEFAULTS, resizable, resized, SECTOR_CASES } from './cases.js';
import { realBytes } from './data.js';
import { flipCells } from './noise.js';
import { label, table, whole } from './report.js';
import { bestTime } from './timing.js';

export interface Run {
  cases: Case[];
  /** Whether a row with this label is wanted. */
  wants: (label: string) => boolean;
  /** Spent on each figure. */
  seconds: number;
  files: string[];
}

const MIB = 1 << 20;
const SECTOR = { framing: 'sectors', sector: 4096 } as const;
const SECTOR_CALLS = 64;
const STAGES = ['Encode', 'Decode clean', 'Decode through flips'];
const OTHER_SIDES = [255, 1200, 4096];
/** The payload for other sizes fills this many pages, or 1 MiB if that is more. */
const WHOLE_PAGES = 8;

/** Encoding and decoding, in MB/s of payload. */
function speeds(codec: Codec, payload: Uint8Array, seconds: number): [number, number] {
  const pages = codec.encode(payload);
  assert.ok(Buffer.compare(codec.decode(pages), payload) === 0, 'the round trip failed');
  const speed = (run: () => unknown) => payload.length / 1e6 / bestTime(run, seconds);
  return [speed(() => codec.encode(payload)), speed(() => codec.decode(pages))];
}

/** Decoding pages whose cells have flipped at the rate `ber`, in MB/s of payload. */
function noisySpeed(codec: Codec, options: Options, payload: Uint8Array, seconds: number): number {
  const pages = codec.encode(payload);
  flipCells(pages, codec, Number(options.ber), 1);
  assert.ok(Buffer.compare(codec.decode(pages), payload) === 0, 'the correction failed');
  return payload.length / 1e6 / bestTime(() => codec.decode(pages), seconds);
}

/** As much of `bytes` as is a whole number of sectors, where the framing needs that. */
function fitted(bytes: Uint8Array, { framing, sector }: Options, codec: Codec): Uint8Array {
  if (framing !== 'sectors') return bytes;
  const size = Number(sector ?? codec.mostPayloadBytes(1));
  return bytes.subarray(0, bytes.length - (bytes.length % size));
}

export async function throughput({ cases, seconds, files }: Run): Promise<void> {
  const [random, real] = [randomBytes(MIB), realBytes(MIB, files)];
  const headings = ['Encode random', 'Encode real', 'Decode random', 'Decode real'];
  const print = table('Payload MB/s on 1 MiB, framed.', 'Code', ...headings);
  for (const options of cases) {
    const codec = await createCodec(options);
    const [encodeRandom, decodeRandom] = speeds(codec, fitted(random, options, codec), seconds);
    const [encodeReal, decodeReal] = speeds(codec, fitted(real, options, codec), seconds);
    print(label(options), ...[encodeRandom, encodeReal, decodeRandom, decodeReal].map(whole));
  }
}

/** What a caller gets who names no scheme. */
export async function defaults({ wants, seconds }: Run): Promise<void> {
  const payload = randomBytes(MIB);
  const print = table(
    'Payload MB/s on 1 MiB, with the default scheme. Cells flip at the rate `ber`.',
    'Parameters',
    'Scheme'.padStart(13),
    'Payload/cells',
    ...STAGES,
  );
  for (const options of DEFAULTS.filter((each) => wants(label(each)))) {
    const codec = await createCodec(options);
    const figures = speeds(codec, payload, seconds).map(whole);
    const noisy = options.ber ? whole(noisySpeed(codec, options, payload, seconds)) : '';
    const share = (8 * MIB) / (codec.pageCount(payload) * codec.rows * codec.columns);
    print(label(options), codec.scheme, `${(100 * share).toFixed(1)}%`, ...figures, noisy);
  }
}

/** The mean over many sectors, since retries and flips differ from one to the next. */
export async function sectors({ wants, seconds }: Run): Promise<void> {
  const print = table(
    'Microseconds for one sector of 4 KiB a call. Cells flip at the rate `ber`.',
    'Code',
    'Pages',
    ...STAGES,
  );
  const payloads = Array.from({ length: SECTOR_CALLS }, (_, seed) =>
    randomBytes(SECTOR.sector, seed),
  );
  const time = (inputs: Uint8Array[], call: (input: Uint8Array) => unknown) =>
    ((1e6 * bestTime(() => inputs.forEach(call), seconds)) / inputs.length).toFixed(1);
  for (const options of SECTOR_CASES.filter((each) => wants(label(each)))) {
    const codec = await createCodec({ ...options, ...SECTOR });
    const encode = (payload: Uint8Array) => codec.encode(payload);
    const decode = (pages: Uint8Array) => codec.decode(pages);
    const stored = payloads.map(encode);
    const timeDecoding = () => {
      assert.deepEqual(stored.map(decode), payloads, 'the round trip failed');
      return time(stored, decode);
    };
    const figures = [time(payloads, encode), timeDecoding()];
    if (options.ber)
      stored.forEach((pages, seed) => flipCells(pages, codec, Number(options.ber), seed));
    print(label(options), whole(codec.unit.pages), ...figures, options.ber ? timeDecoding() : '');
  }
}

export async function sizes({ cases, seconds }: Run): Promise<void> {
  const print = table(
    'Cost per payload byte at other sizes, against the first column: encode, decode.',
    'Code',
    ...OTHER_SIDES.map((n) => `n=${n}`.padStart(10)),
  );
  for (const options of resizable(cases)) {
    const [encode, decode] = speeds(await createCodec(options), randomBytes(MIB), seconds);
    const cells = [];
    for (const n of OTHER_SIDES) {
      const other = resized(options, n);
      if (!(await plan(other)).chosen) {
        cells.push('none');
        continue;
      }
      const codec = await createCodec(other);
      // Less the frames' headers, so that the last page is full too.
      const length = WHOLE_PAGES * ((codec.payloadBits >> 3) - 16);
      const [otherEncode, otherDecode] = speeds(codec, randomBytes(Math.max(length, MIB)), seconds);
      cells.push(`${(encode / otherEncode).toFixed(2)}, ${(decode / otherDecode).toFixed(2)}`);
    }
    print(label(options), ...cells);
  }
}
