import { createHash } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { assertWithinLimits, type Rules } from '../support/checker.js';
import { range } from './probe.js';
import { differences, randomNumbers, Units } from './units.js';

const SECTOR = { n: 64, p: '1/4' };

function withFlips(unit: Uint8Array, rate: number, seed: number): Uint8Array {
  const numbers = randomNumbers(unit.length, seed);
  return unit.map((cell, index) => cell ^ +(numbers[index] < rate));
}

function expectMended(units: Units, data: Uint8Array, read: Uint8Array, spareBits = 0) {
  const result = units.correct(read, (read.length - data.length) / units.pageCells, spareBits);
  expect([result.intact, differences(data, result.data)]).toEqual([true, 0]);
  expect(result.correctedCells).toBe(differences(data, read));
  return result;
}

describe('a unit with parity pages', () => {
  it.each<[Rules, number, number, number, number]>([
    [SECTOR, 11, 2, 0.23, 1e-3],
    [SECTOR, 11, 6, 0.23, 1e-2],
    [SECTOR, 11, 11, 0.23, 2e-2],
    [SECTOR, 1, 1, 0.23, 1e-2],
    [SECTOR, 35, 6, 0.23, 1e-3],
    [{ n: 64, epsilon: 0 }, 9, 3, 0.5, 1e-2],
    [{ rows: 37, columns: 51, epsilon: 0.2 }, 33, 7, 0.5, 1e-2],
    [{ rows: 300, columns: 5, p: 0.6 }, 3, 2, 0.5, 1e-2],
    [{ n: 128, m: 8, p: '1/4' }, 3, 2, 0.2, 1e-2],
    [{ n: 48, transitions: 10 }, 5, 2, 0.5, 1e-2],
    [{ n: 256, epsilon: 0.1 }, 1, 1, 0.5, 2e-2],
  ])('comes back under %j, with %i + %i pages', (rules, dataPages, parityPages, ones, rate) => {
    const units = new Units(rules, dataPages, parityPages);
    const data = units.randomData(dataPages, ones, dataPages);
    const unit = units.write(data, parityPages);
    assertWithinLimits(units.parityOf(data, parityPages) ?? new Uint8Array(), rules);
    const spareBits = (1 << (-units.columns & 7)) - 1;
    for (const share of [0, 0.1, 0.4, 1]) {
      expectMended(units, data, withFlips(unit, share * rate, 7), spareBits);
    }
  });

  it('comes back at each length, through more codes than are kept', () => {
    const units = new Units({ n: 33, epsilon: 0.2 }, 9, 2);
    for (const pages of [...range(9, 1), 1, 9, 2]) {
      const data = units.randomData(pages, 0.5, pages);
      expectMended(units, data, withFlips(units.write(data, 2), 5e-3, pages));
    }
  });

  it('reports the codeword with the most flips', () => {
    const units = new Units(SECTOR, 35, 6);
    const data = units.randomData(35, 0.23, 1);
    const read = units.write(data, 6);
    // Three codewords take the blocks in turn.
    for (const block of [0, 1, 4, 7, 1117, 1119]) read[128 * block + 5] ^= 1;
    expect(expectMended(units, data, read).worstCodeword).toBe(4);
  });

  it('keeps the slots that the format fixes', () => {
    const units = new Units({ n: 64, p: 1 }, 35, 2);
    const parity = units.parityOf(units.randomData(35, 0.5, 1), 2) ?? '';
    expect(createHash('sha256').update(parity).digest('hex').slice(0, 16)).toBe('b8b04743764de84f');
  });

  it('counts the slots of a page that are set', () => {
    const units = new Units({ rows: 37, columns: 51, p: '1/4' }, 1, 1);
    const count = (byte: number) =>
      units.call('slotsSet', units.put(new Uint8Array(37 * 7).fill(byte)));
    expect([count(0), count(255)]).toEqual([0, units.slots]);
  });

  it('is refused if its parity is far outside the limits', () => {
    const units = new Units({ n: 32, p: 0.75 }, 2, 1);
    expect(units.parityOf(units.randomData(2, 0.5, 1), 1)).toBeDefined();
    expect(units.parityOf(dataWithParityOfOnes(), 1)).toBeUndefined();
  });

  it('is not refused for overrides that its codewords share', () => {
    const units = new Units({ n: 64, epsilon: 0 }, 480, 15);
    expect(units.parityOf(units.randomData(480, 0.5, 1), 15)).toBeDefined();
  });
});

/** Two pages of 32×32 cells whose 1,024 slots are all 1, found by Gaussian elimination. */
function dataWithParityOfOnes(): Uint8Array {
  const units = new Units({ n: 32, p: 1 }, 2, 1);
  const numberOf = (bytes: Uint8Array = new Uint8Array()) =>
    BigInt(`0x${Buffer.from(bytes).toString('hex')}`);
  const ofZeros = numberOf(units.parityOf(new Uint8Array(2048), 1));
  // An equation is a change of the slots, above the change of the data that makes it.
  const equations: bigint[] = [];
  const reduce = (equation: bigint) =>
    equations.reduce((rest, other) => ((rest ^ other) < rest ? rest ^ other : rest), equation);
  for (let seed = 0; seed < 1050; seed++) {
    const data = units.randomData(2, 0.5, seed);
    const change = numberOf(units.parityOf(data, 1)) ^ ofZeros;
    equations.push(reduce((change << 2048n) | numberOf(units.pack(data))));
  }
  const data = reduce((((1n << 1024n) - 1n) ^ ofZeros) << 2048n);
  return Uint8Array.from(data.toString(2).padStart(2048, '0'), Number);
}

describe('a damaged sector', () => {
  const units = new Units(SECTOR, 11, 6);
  const data = units.randomData(11, 0.23, 3);
  const weak = units.write(data, 2);
  const strong = units.write(data, 6);

  it.each([0, 1])('comes back when every flip is to %i', (value) => {
    const flipped = withFlips(strong, 1e-2 / (value ? 0.78 : 0.22), 4);
    const read = strong.map((cell, index) => (cell === value ? cell : flipped[index]));
    expectMended(units, data, read);
  });

  it.each([
    ['row', (cell: number) => (cell >> 6) % 64],
    ['column', (cell: number) => cell % 64],
  ])('comes back with a stuck %s, in one page or in all', (_, lineOf) => {
    for (const [line, value, page] of [
      [0, 1, 3],
      [63, 1, 12],
      [17, 1, -1],
      [40, 0, -1],
    ]) {
      const read = withFlips(weak, 1e-3, line).map((bit, cell) =>
        lineOf(cell) === line && (page < 0 || cell >> 12 === page) ? value : bit,
      );
      expectMended(units, data, read);
    }
  });

  it.each([0, 1])('comes back with a page of all %i, if it has parity enough', (value) => {
    expectMended(units, data, withFlips(strong, 1e-3, 5).fill(value, 4096, 8192));
  });

  it.each<[string, Uint8Array]>([
    ['all zeros', new Uint8Array(weak.length)],
    ['all ones', new Uint8Array(weak.length).fill(1)],
    ['noise', withFlips(weak, 0.5, 1)],
    ['too many flips', withFlips(weak, 8e-3, 1)],
    ['clean data and ruined parity', weak.slice().fill(0, data.length)],
  ])('is past repair, and left as it was, with %s', (_, read) => {
    const { intact, correctedCells, data: left } = units.correct(read, 2);
    expect([intact, correctedCells, differences(left, read)]).toEqual([false, 0, 0]);
  });
});
