// What an error says of damage: its kind, the mistake behind it, and advice that is of use.
import { describe, expect, test } from 'vitest';
import { createCodec, type Options, repair } from '../../server/codec/index.js';
import { flipCells, placeOf } from '../fuzz/damage.js';
import { collect, sameBytes } from '../fuzz/outcomes.js';
import { Random } from '../fuzz/random.js';
import { assertWithinLimits } from '../support/checker.js';
import { randomBytes } from '../support/payloads.js';
import { thrown } from '../support/round-trip.js';

const LIMITS = { n: 64, p: '1/4', scheme: 'rc-fill' } as const;
const SECTORS = { ...LIMITS, framing: 'sectors', sector: 1024 } as const;
const PARITIES: Options[] = [{}, { ber: '1e-3' }, { ber: '1e-5', parity: 'pages' }];

describe.each(PARITIES)('with %j, a sector', async (parity) => {
  const codec = await createCodec({ ...SECTORS, ...parity });
  const [pages, newer] = [1, 2].map((seed) => codec.encode(randomBytes(1024, seed)));
  const failure = (bytes: Uint8Array) => thrown(() => codec.decode(bytes));

  test.each([0, 255])('that is all %i is erased', (byte) => {
    const erased = new Uint8Array(pages.length).fill(byte);
    if (parity.ber) flipCells(new Random(1), codec, erased, 2);
    expect(failure(erased)).toMatchObject({
      damage: 'erased',
      message: expect.stringMatching(/erased/),
    });
    expect(thrown(() => codec.salvage(erased))).toMatchObject({ damage: 'erased' });
  });

  test('of which only some pages are erased is past repair', () => {
    expect(failure(pages.slice().fill(0, 512))).toMatchObject({ damage: 'past-repair' });
  });

  test('that is torn or misplaced is never called erased', async () => {
    const misplaced = await createCodec({ ...SECTORS, ...parity, firstSector: 9 });
    const error = thrown(() => misplaced.decode(pages));
    expect(error).toMatchObject({ damage: 'mismatch' });
    const torn = failure(Buffer.concat([newer.subarray(0, 1024), pages.subarray(1024)]));
    expect(torn).toMatchObject({ damage: parity.parity ? 'past-repair' : 'mismatch' });
    expect(`${error.message} ${torn.message}`).not.toMatch(/erased/i);
    if (parity.ber) expect(error.message, 'The parity is intact').not.toMatch(/\bber\b/);
  });

  test('is sent to salvage only if there is another', () => {
    const garbage = randomBytes(pages.length);
    expect(failure(garbage).message).not.toMatch(/salvage/);
    expect(failure(Buffer.concat([garbage, pages])).message).toMatch(/salvage/);
    expect(failure(Buffer.concat([pages, garbage])).message).toMatch(/salvage/);
  });
});

test.each([0, 4096])(
  'the only frame, with %i bytes of padding, is not sent to salvage',
  async (padding) => {
    const codec = await createCodec({ n: 64, p: '1/4', ber: '1e-3' });
    const shorted = codec.encode(randomBytes(1000)).fill(255, 80, 88);
    const error = thrown(() => codec.decode(Buffer.concat([shorted, new Uint8Array(8 * padding)])));
    expect(error).toMatchObject({
      damage: 'past-repair',
      message: expect.not.stringMatching(/salvage/),
    });
  },
);

type Move = (row: number, column: number, rows: number, columns: number) => [number, number];

describe.each<Options>([
  { n: 64, p: '1/4' },
  { n: 64, p: '1/4', ber: '1e-3' },
  { n: 45, epsilon: '0.1', ber: '1e-3', parity: 'pages' },
  { rows: 48, columns: 80, p: '1/3', scheme: 'rc-fill', framing: 'sectors', sector: 1000 },
])('pages of %j', async (options) => {
  const codec = await createCodec(options);
  const { rows, columns, pageBytes } = codec;
  const pages = codec.encode(randomBytes(1000));

  function moved(move: Move, shape = { rows, columns }): Uint8Array {
    const result = new Uint8Array(pages.length);
    for (let start = 0; start < pages.length; start += pageBytes) {
      for (let cell = 0; cell < rows * columns; cell++) {
        const [row, column] = [Math.floor(cell / columns), cell % columns];
        const [from, bit] = placeOf(codec, row, column);
        const [to, mask] = placeOf(shape, ...move(row, column, rows, columns));
        if (pages[start + from] & bit) result[start + to] |= mask;
      }
    }
    return result;
  }
  const reverse = (byte: number) =>
    parseInt([...byte.toString(2).padStart(8, '0')].reverse().join(''), 2);

  test.each([
    ['transposed', () => moved((i, j) => [j, i], { rows: columns, columns: rows })],
    ['mirrored left to right', () => moved((i, j, _, width) => [i, width - 1 - j])],
    ['mirrored top to bottom', () => moved((i, j, height) => [height - 1 - i, j])],
    ['inverted', () => pages.map((byte) => ~byte)],
    ['other bit order', () => pages.map(reverse)],
  ])('are refused by name if %s', async (name, save) => {
    const refusal = { code: 'damaged-pages', message: expect.stringContaining(name) };
    const error = thrown(() => codec.decode(save()));
    expect(error).toMatchObject(refusal);
    expect(error.message).not.toMatch(/\bber\b|salvage|damaged/);
    expect(thrown(() => codec.salvage(save()))).toMatchObject(refusal);
    await expect(collect(codec.decodeStream([save()]))).rejects.toMatchObject(refusal);
  });
});

test.each(['blocks', 'bits', 'repair'] as const)(
  '%s refuses a miscorrected page that breaks the limits',
  async (use) => {
    const options = { n: 64, epsilon: '0.1', correct: 2, scheme: 'rc-fill' } as const;
    const codec = await createCodec({ ...options, framing: use === 'bits' ? use : 'blocks' });
    const blocks = await createCodec({ ...options, framing: 'blocks' });
    const page = blocks.encode(randomBytes(blocks.unit.payloadBytes));
    const random = new Random(3);
    let passed = 0;
    for (let round = 0; round < 2000; round++) {
      const noisy = page.slice();
      flipCells(random, codec, noisy, 40);
      try {
        void (use === 'repair' ? codec.repair(noisy) : codec.decode(noisy));
      } catch (error) {
        expect(error).toMatchObject({ code: 'damaged-pages' });
        continue;
      }
      passed++;
      assertWithinLimits(codec.repair(noisy), options);
    }
    // The parity alone passes one such page in eight.
    expect(passed).toBeLessThan(50);
  },
);

test.each<Options>([
  { ...LIMITS, ber: '1e-3' },
  { ...LIMITS, ber: '1e-3', parity: 'pages' },
  { ...SECTORS, ber: '1e-3', parity: 'pages' },
])('with %j and keepErased, repair leaves erased pages as they are', async (options) => {
  const codec = await createCodec(options);
  const written = codec.encode(randomBytes(2048));
  const erased = new Uint8Array(written.length).fill(255);
  erased[700] = 254;
  const worn = Buffer.concat([written, erased]);
  worn[9] ^= 1;
  await expect(repair(options, worn)).rejects.toMatchObject({
    damage: 'erased',
    message: expect.stringContaining('keepErased=true'),
  });
  const { pages, correctedCells } = await repair({ ...options, keepErased: true }, worn);
  expect([sameBytes(pages, Buffer.concat([written, erased])), correctedCells]).toEqual([true, 1]);
});
