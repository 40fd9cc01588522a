import assert from 'node:assert/strict';
import { type Codec, createCodec, plan } from '../../server/codec/index.js';
import { randomBytes } from '../../test/support/payloads.js';
import { type Case, resized } from './cases.js';
import { realBytes } from './data.js';
import { label, table, whole } from './report.js';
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

export async function throughput({ cases, seconds, files }: Run): Promise<void> {
  const [random, real] = [randomBytes(MIB), realBytes(MIB, files)];
  const floor = MIB / 1e6 / bestTime(copyFloor(random), 4 * seconds);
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
  for (const { options, share } of cases) {
    const codec = await createCodec(options);
    const [encodeRandom, decodeRandom] = speeds(codec, random, seconds);
    const [encodeReal, decodeReal] = speeds(codec, real, seconds);
    const figures = [encodeRandom, encodeReal, decodeRandom, decodeReal];
    const reached = floor / Math.min(...figures);
    const target = share ? `${reached > share ? 'MISS ' : ''}1/${share}` : '';
    print(label(options), ...figures.map(whole), `1/${reached.toFixed(1)}`, target);
  }
}

export async function sizes({ cases, seconds }: Run): Promise<void> {
  const print = table(
    'Cost per payload byte at other sizes, against the first column: encode, decode.',
    'Code',
    ...OTHER_SIDES.map((n) => `n=${n}`.padStart(10)),
  );
  for (const { options } of cases.filter((each) => Number(each.options.n) > 64)) {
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
