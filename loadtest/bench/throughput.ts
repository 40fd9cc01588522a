import assert from 'node:assert/strict';
import { type Codec, createCodec, type Options, plan } from '../../server/codec/index.js';
import { randomBytes } from '../../test/support/payloads.js';
import { type Case, DEFAULTS, resizable, resized } from './cases.js';
import { realBytes } from './data.js';
import { flipCells } from './noise.js';
import { label, table, targetCell, whole } from './report.js';
import { bestTime, copyFloor } from './timing.js';

export interface Run {
  cases: Case[];
  /** Spent on each figure. */
  seconds: number;
  files: string[];
}

const MIB = 1 << 20;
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
  const floor = MIB / 1e6 / bestTime(copyFloor(random), 4 * seconds);
  const judge = (speed: number, share: number | undefined) => {
    const target = share ? targetCell(`1/${share}`, floor / speed <= share) : '';
    return [`1/${(floor / speed).toFixed(1)}`, target];
  };
  const print = table(
    `Payload MB/s on 1 MiB, framed. The floor, a copy in and out, is ${whole(floor)} MB/s.`,
    'Code',
    'Encode random',
    'Encode real',
    'Decode random',
    'Decode real',
    'Slowest/floor',
    'Target',
  );
  for (const { options, share, noisyShare } of cases) {
    const codec = await createCodec(options);
    const [encodeRandom, decodeRandom] = speeds(codec, fitted(random, options, codec), seconds);
    const [encodeReal, decodeReal] = speeds(codec, fitted(real, options, codec), seconds);
    const figures = [encodeRandom, encodeReal, decodeRandom, decodeReal];
    print(label(options), ...figures.map(whole), ...judge(Math.min(...figures), share));
    if (!options.ber) continue;
    const noisy = [random, real].map((payload) => noisySpeed(codec, options, payload, seconds));
    const verdict = judge(Math.min(...noisy), noisyShare);
    print('The same, with cells flipped at that rate', '', '', ...noisy.map(whole), ...verdict);
  }
}

/** What a caller gets who names no scheme. */
export async function defaults({ seconds }: Run): Promise<void> {
  const payload = randomBytes(MIB);
  const print = table(
    'With the defaults, on 1 MiB. With `ber`, the cells flip at that rate before decoding.',
    'Parameters',
    'Scheme'.padStart(13),
    'Payload/cells',
    'Encode MB/s',
    'Decode MB/s',
  );
  for (const options of DEFAULTS) {
    const codec = await createCodec(options);
    const [encode, clean] = speeds(codec, payload, seconds);
    const decode = options.ber ? noisySpeed(codec, options, payload, seconds) : clean;
    const share = (8 * MIB) / (codec.pageCount(payload) * codec.rows * codec.columns);
    print(
      label(options),
      codec.scheme,
      `${(100 * share).toFixed(1)}%`,
      whole(encode),
      whole(decode),
    );
  }
}

export async function sizes({ cases, seconds }: Run): Promise<void> {
  const print = table(
    'Cost per payload byte at other sizes, against the first column: encode, decode.',
    'Code',
    ...OTHER_SIDES.map((n) => `n=${n}`.padStart(10)),
  );
  for (const { options } of resizable(cases)) {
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
