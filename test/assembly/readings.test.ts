import { describe, expect, it } from 'vitest';
import type { Rules } from '../support/checker.js';
import { type Cut, differences, randomNumbers, Units } from './units.js';

const SECTOR = { n: 64, p: '1/4' };

/** A cell's conductance, given a normal and a uniform random number. */
type Medium = (cell: number, normal: number, uniform: number) => number;

const apart: Medium = (cell, normal) => (cell ? 100 + 3 * normal : 5 * Math.exp(0.4 * normal));
const overlapping: Medium = (cell, normal) => 100 + 10 * cell + 2.3 * normal;

const SCALES: Record<string, (value: number) => number> = {
  siemens: (value) => value * 1e-6,
  ohms: (value) => 1e6 / value,
  logarithms: (value) => Math.log(value / 50),
};

function measure(
  cells: Uint8Array,
  medium: Medium,
  scale = SCALES.siemens,
  seed = 1,
): Float32Array {
  const numbers = randomNumbers(3 * cells.length, seed);
  return Float32Array.from(cells, (cell, index) => {
    const radius = Math.sqrt(-2 * Math.log(numbers[3 * index]));
    const normal = radius * Math.cos(2 * Math.PI * numbers[3 * index + 1]);
    return scale(medium(cell, normal, numbers[3 * index + 2]));
  });
}

function plainSlice(values: Float32Array, { threshold, onesHigh }: Cut): Uint8Array {
  return Uint8Array.from(values, (value) => +(onesHigh ? value > threshold : value <= threshold));
}

describe('slicing', () => {
  it.each([2, 7, 8, 9, 17, 24, 64, 77])('makes stored pages of %i columns', (columns) => {
    const units = new Units({ rows: 3, columns, p: 1 }, 3, 0);
    const kinds = [NaN, Infinity, -Infinity, 0.5, -0, 1, 0.25];
    const values = Float32Array.from(
      randomNumbers(9 * columns, columns),
      (x) => kinds[(7 * x) | 0],
    );
    for (const onesHigh of [true, false]) {
      const cut = { threshold: 0.5, onesHigh };
      expect(units.slice(values, cut)).toEqual(units.pack(plainSlice(values, cut)));
    }
  });
});

describe('cuts without parity pages', () => {
  const placeOfRightCut = (units: Units, values: Float32Array, data: Uint8Array) =>
    units.findCuts(values, 0).findIndex((cut) => !differences(data, plainSlice(values, cut)));

  it.each<[string, Medium]>([
    ['levels that are apart', apart],
    ['two values', (cell) => 1 + cell],
    ['a level that is clipped to 0', (cell, normal) => cell * Math.round(30 + 5 * normal)],
    ['the steps of an ADC', (cell, normal) => Math.round(8 + 40 * cell + 1.5 * normal)],
    ['outliers', (cell, normal, x) => (x < 2e-3 ? [1e-20, 1e20][cell] : apart(cell, normal, x))],
    ['unread zeros', (cell, normal, x) => (x < 0.01 && !cell ? NaN : apart(cell, normal, x))],
  ])('part %s exactly, also before padding', (_, medium) => {
    const units = new Units(SECTOR, 5, 0);
    const data = units.randomData(2, 0.23, 1);
    for (const scale of Object.values(SCALES)) {
      for (const padding of [[], Array(3 * 4096).fill(0), Array(3 * 4096).fill(1)]) {
        const values = measure(Uint8Array.from([...data, ...padding]), medium, scale);
        expect(placeOfRightCut(units, values, data)).toBeOneOf([0, 1, 2]);
      }
    }
  });

  it.each<Rules>([
    { n: 64, epsilon: 0.1 },
    { n: 20, transitions: 4 },
    { n: 4, epsilon: 0 },
  ])('come in both polarities under %j', (rules) => {
    const units = new Units(rules, 1, 0);
    const data = units.randomData(1, 0.5, 2);
    const places = [SCALES.siemens, SCALES.ohms].map((scale) =>
      placeOfRightCut(
        units,
        measure(data, (cell, normal) => 10 + 90 * cell + normal, scale),
        data,
      ),
    );
    expect(places).toEqual([0, 1]);
  });

  it.each([[3], [NaN], [Infinity], [0, -0, NaN]])('are none for values of %d', (...kinds) => {
    const values = new Float32Array(4096).map((_, index) => kinds[index % kinds.length]);
    expect(new Units(SECTOR, 1, 0).findCuts(values, 0)).toEqual([]);
  });

  it('exist if only one value differs', () => {
    for (const odd of [-Infinity, -1, 1, Infinity]) {
      const values = new Float32Array(4096).fill(odd, 9, 10);
      const [cut] = new Units(SECTOR, 1, 0).findCuts(values, 0);
      expect(new Set(plainSlice(values, cut)).size).toBe(2);
    }
  });
});

describe('readings with parity pages', () => {
  const units = new Units(SECTOR, 11, 4);
  const data = units.randomData(11, 0.23, 1);
  const unit = units.write(data, 4);

  it.each<[string, Medium, string]>([
    ['overlapping levels', overlapping, 'siemens'],
    ['overlapping levels', overlapping, 'ohms'],
    [
      'shorted cells',
      (cell, normal, x) => (x < 0.03 && !cell ? 170 + normal : apart(cell, normal, x)),
      'ohms',
    ],
    [
      'infinite shorts',
      (cell, normal, x) => (x < 0.03 && !cell ? Infinity : apart(cell, normal, x)),
      'siemens',
    ],
    ['an ADC', (cell, normal) => Math.round(20 + 8 * cell + 1.8 * normal), 'logarithms'],
    ['unread cells', (cell, normal, x) => (x < 0.05 ? NaN : apart(cell, normal, x)), 'siemens'],
  ])('mend %s where bits cannot', (_, medium, scale) => {
    const values = measure(unit, medium, SCALES[scale]);
    const [cut] = units.findCuts(values, 4);
    expect(units.correct(plainSlice(values, cut), 4).intact).toBe(false);
    // The second unit starts from the odds of the first.
    for (const read of [values, measure(unit, medium, SCALES[scale], 2)]) {
      const result = units.decodeReadings(read, 4, cut);
      expect([result.intact, differences(data, result.data)]).toEqual([true, 0]);
      expect(result.correctedCells).toBe(differences(data, plainSlice(read, cut)));
    }
  });

  it('learn anew when the medium changes under the same cut', () => {
    const cut = { threshold: 50e-6, onesHigh: true };
    for (const [good, bad] of [
      [100, 170],
      [170, 100],
    ]) {
      const values = measure(
        unit,
        (cell, normal, x) => (cell ? good : x < 0.03 ? bad : 5) + normal,
      );
      expect(differences(data, units.decodeReadings(values, 4, cut).data)).toBe(0);
    }
  });

  it('mend several codewords in pages with spare bits', () => {
    const odd = new Units({ rows: 37, columns: 51, epsilon: 0.2 }, 33, 6);
    const written = odd.randomData(33, 0.5, 1);
    const values = measure(odd.write(written, 6), overlapping, SCALES.ohms);
    const cuts = odd.findCuts(values, 6).slice(0, 2);
    expect(
      cuts.map((cut) => differences(written, odd.decodeReadings(values, 6, cut).data)),
    ).toContain(0);
  });

  it('still offer the right cut when the parity is ruined', () => {
    const values = measure(unit.slice().fill(0, data.length), apart);
    expect(differences(data, plainSlice(values, units.findCuts(values, 4)[0]))).toBe(0);
  });

  it.each<[string, Medium]>([
    ['noise', (_, normal) => normal],
    ['nothing read', () => NaN],
  ])('are past repair with %s', (_, medium) => {
    const result = units.decodeReadings(measure(unit, medium), 4, { threshold: 0, onesHigh: true });
    expect([result.intact, result.correctedCells]).toEqual([false, 0]);
  });
});
