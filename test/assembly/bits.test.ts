import { beforeAll, describe, expect, test } from 'vitest';
import xxhash from 'xxhash-wasm';
import { randomBytes, randomCells, whiteningWord } from '../support/payloads.js';
import { cellsOf, columnsOf, Probe, range, same, weigh } from './probe.js';

const CELLS = 320;
const [SOURCE, TARGET] = [randomCells(CELLS, 1), randomCells(CELLS, 2)];
const COUNTS = [...range(20), ...range(12, 55), ...range(12, 122), 256, 257, 290];

let probe: Probe;
let from: number;
let to: number;

beforeAll(async () => {
  probe = await Probe.compile('bits');
  [from, to] = [probe.allocate(1024), probe.allocate(1024)];
});

/** Runs `check` on fresh buffers, for every pair of offsets within a byte and a bit beyond. */
function forEachRun(check: (toBit: number, fromBit: number, count: number) => void): void {
  for (const count of COUNTS) {
    for (const [toBit, fromBit] of range(100).map((each) => [each % 10, Math.floor(each / 10)])) {
      probe.write(from, SOURCE);
      probe.write(to, TARGET);
      check(toBit, fromBit, count);
    }
  }
}

describe('runs of bits', () => {
  test('copying keeps the bits around the target, and appending those before it', () => {
    forEachRun((toBit, fromBit, count) => {
      const expected = TARGET.toSpliced(toBit, count, ...SOURCE.slice(fromBit, fromBit + count));
      probe.call('copyBits', to, toBit, from, fromBit, count);
      same(probe.read(to, CELLS), expected, [toBit, fromBit, count]);
      probe.write(to, TARGET);
      probe.call('append', to, toBit, from, fromBit, count);
      same(probe.read(to, toBit + count), expected.slice(0, toBit + count), [
        toBit,
        fromBit,
        count,
      ]);
    });
  });

  test('taking pads with zeros, and weighing counts the run alone', () => {
    forEachRun((_, at, count) => {
      const run = SOURCE.slice(at, at + count);
      const spare = -count & 127;
      if (count) same(probe.call('weighPrefix', from, count), weigh(SOURCE.slice(0, count)), count);
      same(probe.call('weigh', from, at, count), weigh(run), [at, count]);
      probe.call('take', to, from, at, count);
      same(probe.read(to, count + spare), [...run, ...Array(spare).fill(0)], [at, count]);
    });
  });

  test('a field lands at every offset of a word', () => {
    for (const at of range(130)) {
      for (const count of [0, 1, 7, 30]) {
        probe.write(to, TARGET);
        probe.call('writeBits', to, at, 0x7a5c_93e1n, count);
        const expected = TARGET.toSpliced(at, count, ...cellsOf(0x7a5c_93e1, count));
        same(probe.read(to, CELLS), expected, [at, count]);
      }
    }
  });

  test('swaps and flips reach every length', () => {
    for (const count of range(300)) {
      probe.write(from, SOURCE);
      probe.write(to, TARGET);
      probe.call('swap', from, to, count);
      same(probe.read(to, CELLS), [...SOURCE.slice(0, count), ...TARGET.slice(count)], count);
      same(probe.read(from, CELLS), [...TARGET.slice(0, count), ...SOURCE.slice(count)], count);
      probe.write(to, TARGET);
      probe.call('flip', to, 300, count, 150);
      const flipped = TARGET.map((cell, index) => cell ^ +(index < count !== index < 150));
      same(probe.read(to, CELLS), flipped, count);
    }
  });

  test('gaps open and close, for every byte and every set of gaps', () => {
    for (const gaps of range(256)) {
      for (const value of range(256)) {
        const kept = cellsOf(value, 8).filter((_, index) => !((gaps >> index) & 1));
        const closed = probe.call<bigint>('closeGaps', BigInt(value), BigInt(gaps));
        same(cellsOf(Number(closed), kept.length), kept, [value, gaps]);
        same(probe.call('openGaps', closed, BigInt(gaps)), value & ~gaps, [value, gaps]);
      }
    }
  });

  test('gaps open and close across a whole word, from none to all', () => {
    const wordOf = (cells: number[]) =>
      BigInt.asIntN(64, BigInt(`0b0${[...cells].reverse().join('')}`));
    for (const seed of range(650)) {
      const cells = randomCells(64, seed);
      const gaps = Array.from(randomBytes(64, seed + 1000), (byte) => +(byte % 64 < seed % 65));
      const closed = wordOf(cells.filter((_, index) => !gaps[index]));
      const opened = wordOf(cells.map((cell, index) => (gaps[index] ? 0 : cell)));
      expect(probe.call<bigint>('closeGaps', wordOf(cells), wordOf(gaps))).toBe(closed);
      expect(probe.call<bigint>('openGaps', closed, wordOf(gaps))).toBe(opened);
    }
  });
});

describe('grids', () => {
  const rowsOf = (height: number, width: number) => range(height).map((i) => randomCells(width, i));
  const SIDES = [1, 2, 7, 8, 9, 63, 64, 65, 127, 128, 129, 200];

  test('transposition, with the spare bits zero', () => {
    for (const height of SIDES) {
      for (const width of SIDES) {
        const rows = rowsOf(height + 3, width);
        const columns = probe.call('newGrid', width, height);
        probe.call('transpose', columns, probe.grid(rows), height);
        const spare = Array(-height & 63).fill(0);
        const expected = columnsOf(rows.slice(0, height)).map((column) => [...column, ...spare]);
        same(probe.rows(columns, width, height + spare.length), expected, [height, width]);
      }
    }
  });

  test('column weights, for every number of rows around a batch', () => {
    const rows = rowsOf(270, 131);
    const grid = probe.grid(rows);
    for (const count of [...range(40, 1), ...range(24, 245)]) {
      const weights = probe.call('weighColumns', grid, 1, count);
      const expected = columnsOf(rows.slice(1, 1 + count)).map(weigh);
      same(
        range(131).map((j) => probe.call('columnWeight', weights, j)),
        expected,
        count,
      );
      const [least, most] = [Math.min(...expected), Math.max(...expected)];
      expect(probe.call('columnsWithin', weights, least, most)).toBe(1);
      expect(probe.call('columnsWithin', weights, least + 1, most + 1)).toBe(0);
      expect(probe.call('columnsWithin', weights, least - 1, most - 1)).toBe(0);
    }
  });

  test.each([255, 256, 4096])('a column of %i ones does not wrap a narrow counter', (height) => {
    const weights = probe.call(
      'weighColumns',
      probe.grid(Array(height).fill([1, 0, 1])),
      0,
      height,
    );
    expect(range(3).map((j) => probe.call('columnWeight', weights, j))).toEqual([
      height,
      0,
      height,
    ]);
  });
});

test('whitening is SplitMix64, over the payload and alone past it', () => {
  expect(whiteningWord(0n, 0)).toBe(0xe220a8397b1dcdafn);
  const mask = probe.allocate(CELLS / 8);
  probe.call('generateWhitening', mask, 77n, CELLS);
  const words = new BigUint64Array(probe.memory.buffer, mask, CELLS / 64);
  expect([...words]).toEqual(range(CELLS / 64).map((index) => whiteningWord(77n, index)));
  const whitening = probe.read(mask, CELLS);
  forEachRun((_, at, count) => {
    probe.call('whiten', to, mask, CELLS, from, at, count);
    const expected = whitening.map((bit, index) =>
      index < count ? bit ^ SOURCE[at + index] : bit,
    );
    same(probe.read(to, CELLS), expected, [at, count]);
  });
});

test('the checksum agrees with xxhash-wasm at every length', async () => {
  const { h64Raw } = await xxhash();
  for (const length of [...range(130), 1000]) {
    const bytes = randomBytes(length, length);
    const seed = whiteningWord(1n, length);
    probe.memory.set(bytes, from + 3);
    expect(BigInt.asUintN(64, probe.call('xxh64', from + 3, length, seed))).toBe(
      h64Raw(bytes, seed),
    );
  }
});
