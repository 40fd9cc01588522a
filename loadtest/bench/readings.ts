// Decoding from readings: floats that are easy to tell apart, and cells that need the odds.

import assert from 'node:assert/strict';
import { createCodec, type Options } from '../../server/codec/index.js';
import { bestCut, conductances, type Medium, readOut } from '../../test/readings/medium.js';
import { randomBytes } from '../../test/support/payloads.js';
import { measured, MEASURED_FOLDER } from './measured.js';
import { label, table, targetCell } from './report.js';
import type { Run } from './throughput.js';
import { bestTime } from './timing.js';

const PAYLOAD_BYTES = 256 << 10;
const SECTORS = { scheme: 'rc-steer', n: 64, p: '1/4', framing: 'sectors', sector: 4096 } as const;
const PAGES = { parity: 'pages', ber: '5e-3' } as const;

/** The measured set that takes longest. */
const HARDEST = 'ni-c1-read1';
/** Like it: zeros have a long tail, and one in 25 of the ones is too weak. */
const LIKE_HARDEST: Medium = (bit, random) =>
  bit && random() < 0.04 ? 5e-6 + 55e-6 * random() : conductances(1.2)(bit, random);

interface Row {
  cells: string;
  medium: Medium;
  options: Options;
  /** In millions of cells a second. */
  target?: number;
  /** Each sector is decoded in a call of its own, and so finds its own cut. */
  isAlone?: boolean;
}

function rows(): Row[] {
  const easy = { cells: 'easy', medium: conductances(0.4) };
  const hard = MEASURED_FOLDER
    ? { cells: `hard, ${HARDEST}`, medium: measured(HARDEST) }
    : { cells: 'hard, simulated', medium: LIKE_HARDEST };
  return [
    { ...easy, options: { n: 256, epsilon: '0.1' }, target: 100 },
    { ...easy, options: { n: 256, epsilon: '0.1', ...PAGES }, target: 100 },
    { ...easy, options: { n: 64, p: '1/4', ber: '1e-3' }, target: 100 },
    { ...easy, options: { ...SECTORS, ...PAGES }, target: 100 },
    { ...easy, options: { ...SECTORS, ...PAGES }, isAlone: true },
    { ...hard, options: { ...SECTORS, ...PAGES }, target: 5 },
    { ...hard, options: { ...SECTORS, ...PAGES }, target: 5, isAlone: true },
  ];
}

export async function readings({ wants, seconds }: Run): Promise<void> {
  const print = table(
    'Millions of cells a second, from float32 readings of 256 KiB of payload. ' +
      'READINGS names a folder of measured cells.',
    'Parameters',
    'Cells'.padStart(17),
    'A call takes',
    'Wrong at best',
    'Speed',
    'Target'.padStart(8),
  );
  for (const { cells, medium, options, target, isAlone } of rows()) {
    if (!wants(`${label(options)} ${cells}`)) continue;
    const codec = await createCodec(options);
    const size = isAlone ? SECTORS.sector : PAYLOAD_BYTES;
    const calls = Array.from({ length: PAYLOAD_BYTES / size }, (_, seed) => {
      const payload = randomBytes(size, seed);
      const pages = codec.encode(payload);
      const values = readOut(pages, codec, medium, seed);
      assert.deepEqual(codec.decodeReadings(values).payload, payload, 'the round trip failed');
      return { pages, values };
    });
    const [{ pages, values }] = calls as [(typeof calls)[number]];
    const sample = pages.subarray(0, codec.unit.pages * codec.pageBytes);
    const first = values.subarray(0, 8 * sample.length);
    const wrong = bestCut(first, sample, codec).errors / first.length;
    const time = bestTime(
      () => calls.forEach((each) => codec.decodeReadings(each.values)),
      seconds,
      3,
    );
    const speed = (calls.length * values.length) / 1e6 / time;
    print(
      label(options),
      cells,
      isAlone ? 'a sector' : 'all',
      `${(100 * wrong).toFixed(1)}%`,
      speed.toFixed(1),
      target ? targetCell(String(target), speed >= target) : '',
    );
  }
}
