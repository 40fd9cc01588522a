import { beforeAll, describe, expect, test } from 'vitest';
import { Random } from '../fuzz/random.js';
import { checkedBinary, loadChecked } from '../support/checked.js';
import { assertWithinLimits, limitsOf, type Rules, shapeOf } from '../support/checker.js';
import { range, same, weigh } from './probe.js';

const PROBE = ['test/assembly/slots.as.ts', '--config', 'test/fuzz/asconfig.json'];

let kernels: Record<string, (...args: number[]) => number>;
let memory: WebAssembly.Memory;

beforeAll(async () => {
  const build = await loadChecked(await checkedBinary(PROBE));
  const { exports } = new WebAssembly.Instance(build.module, build.imports());
  kernels = exports as typeof kernels;
  memory = exports.memory as WebAssembly.Memory;
}, 120_000);

const bytesAt = (at: number, count: number) => new Uint8Array(memory.buffer, at, count);
const bitOf = (bytes: Uint8Array, index: number) => (bytes[index >> 3] >> (index & 7)) & 1;

function constraintOf(rules: Rules): number {
  const { rows, columns } = shapeOf(rules);
  const kind = rules.m ? 1 : rules.transitions === undefined ? 0 : 2;
  const limits = [limitsOf(rules), limitsOf(rules, 'column')].flatMap(({ min, max }) => [min, max]);
  kernels.resetHeap();
  return kernels.newConstraint(kind, rows, columns, Number(rules.m ?? 0), ...limits);
}

const slotsOf = (rules: Rules) => kernels.slotsPerPage(constraintOf(rules));

type Pattern = (row: number, column: number) => number | boolean;

/** Returns a function that writes a pattern's slots, checks the page, and gives its overrides. */
function writerFor(rules: Rules, random: Random): (pattern: Pattern) => number {
  const { rows, columns } = shapeOf(rules);
  const rowBytes = Math.ceil(columns / 8);
  const slots = slotsOf(rules);
  const page = kernels.newParityPage(constraintOf(rules));
  const firstBit = random.below(200);
  const length = Math.ceil((firstBit + slots) / 8);
  const sizes = [length, length, rows * rowBytes + 32, 4 * slots];
  const [bits, back, raster, list] = sizes.map((size) => kernels.allocate(size));
  kernels.listCells(page, list);
  const cells = [...new Int32Array(memory.buffer, list, slots)];
  same(new Set(cells).size, slots, rules);

  return (pattern) => {
    const [given, before, old] = sizes.slice(0, 3).map((size) => random.bytes(size));
    cells.forEach((cell, slot) => {
      const at = firstBit + slot;
      const wanted = Number(pattern(Math.floor(cell / columns), cell % columns));
      given[at >> 3] ^= (bitOf(given, at) ^ wanted) << (at & 7);
    });
    bytesAt(bits, length).set(given);
    bytesAt(back, length).set(before);
    bytesAt(raster, old.length).set(old);
    const overrides = kernels.write(page, bits, firstBit, raster);
    const stored = bytesAt(raster, rows * rowBytes).slice();
    assertWithinLimits(stored, rules);
    same(bytesAt(raster + stored.length, 32), old.subarray(stored.length), rules);

    // Reading other cells in between shows that neither call depends on the one before.
    bytesAt(raster, old.length).set(old);
    kernels.read(page, raster, back, firstBit);
    same(kernels.write(page, bits, firstBit, raster), overrides, rules);
    same(Buffer.compare(bytesAt(raster, stored.length), stored), 0, rules);
    kernels.read(page, raster, back, firstBit);
    const found = bytesAt(back, length);
    const count = (total: number, wrong: (index: number) => number) =>
      range(total).filter(wrong).length;
    const storedBit = (cell: number) =>
      bitOf(stored, (Math.floor(cell / columns) * 8 * rowBytes + (cell % columns)) ^ 7);
    const faults = {
      before: count(firstBit, (at) => bitOf(found, at) ^ bitOf(before, at)),
      misread: count(slots, (slot) => bitOf(found, firstBit + slot) ^ storedBit(cells[slot])),
      changed: count(slots, (slot) => bitOf(given, firstBit + slot) ^ storedBit(cells[slot])),
    };
    same(Object.values(faults), [0, 0, overrides], rules);
    return overrides;
  };
}

function patternsFor(random: Random): Pattern[] {
  const [top, left, step] = [random.below(60), random.below(60), random.between(2, 5)];
  return [
    () => random.below(2),
    () => 0,
    () => 1,
    () => random.oneIn(step),
    (row) => row % step === 0,
    (_, column) => column % step > 0,
    (row, column) => (row + column) % 2,
    (row, column) => row < top === column < left,
    (_, column) => column < left,
  ];
}

const LIMITS: Record<string, (random: Random, rows: number, columns: number) => Rules> = {
  p: (random) => ({ p: `${random.between(1, 40)}/40` }),
  epsilon: (random) => ({ epsilon: `${random.pick([0, 1, 2, random.below(51)])}/100` }),
  weight: (random, _, columns) => ({ weight: random.edgy(1, columns - 1) }),
  transitions: (random, ...sides) => ({ transitions: random.edgy(0, Math.min(...sides) - 1) }),
  'subarrays and p': (random, ...sides) => ({
    m: random.edgy(2, Math.min(...sides)),
    ...LIMITS.p(random, ...sides),
  }),
  'subarrays and epsilon': (random, ...sides) => ({
    m: random.between(2, Math.min(...sides, random.pick([9, 20, 200]))),
    ...LIMITS.epsilon(random, ...sides),
  }),
};

describe('a parity page', () => {
  test.each(Object.keys(LIMITS))('keeps limits of %s, and any bits but its overrides', (name) => {
    const random = new Random(25);
    const side = () => random.pick([random.between(2, 12), random.between(2, 70), 64]);
    for (let served = 0; served < 40;) {
      const long = random.oneIn(4) ? random.pick([128, random.between(120, 300)]) : side();
      const [rows, columns] = random.oneIn(2) ? [long, side()] : [side(), long];
      const rules = { rows, columns, ...LIMITS[name](random, rows, columns) };
      if (!slotsOf(rules)) continue;
      served++;
      const overrides = patternsFor(random).map(writerFor(rules, random));
      if (rules.m || 'transitions' in rules) expect(Math.max(...overrides)).toBe(0);
    }
  });

  // The code allows for 1 overridden slot in 256.
  test.each<[Rules, number]>([
    [{ n: 64, p: '1/4' }, 1.3],
    [{ n: 64, epsilon: 0.1 }, 0.5],
    [{ n: 64, epsilon: 0 }, 2],
    // Filler that is a half or a third of each row would split these pages.
    [{ n: 16, epsilon: 0 }, 3.9],
    [{ n: 48, epsilon: 0 }, 3.9],
    [{ rows: 128, columns: 8, epsilon: 0 }, 3.9],
    [{ rows: 8, columns: 128, epsilon: 0 }, 3.9],
    // Few of these columns can have their most ones.
    [{ rows: 21, columns: 1024, weight: 102 }, 3.9],
  ])('at %j overrides under %d random slots in 1,000', (rules, most) => {
    const random = new Random(1);
    const slots = slotsOf(rules);
    const write = writerFor(rules, random);
    const overrides = range(Math.ceil(60_000 / slots)).map(() => write(() => random.below(2)));
    expect((1000 * weigh(overrides)) / (slots * overrides.length)).toBeLessThan(most);
  });

  test.each<[Rules, number]>([
    [{ n: 64, p: '1/4' }, 1408],
    [{ n: 64, epsilon: 0.1 }, 3584],
    [{ n: 64, epsilon: 0 }, 2944],
    [{ n: 256, epsilon: 0.1 }, 65536],
    [{ n: 128, m: 8, p: '1/4' }, 4096],
    [{ n: 128, m: 8, epsilon: 0.1 }, 8192],
    [{ n: 128, m: 8, epsilon: 0.05 }, 6144],
    [{ n: 256, transitions: 64 }, 191 * 191],
    [{ n: 48, epsilon: 0 }, 1520],
    [{ n: 64, weight: 1 }, 64],
    [{ n: 63, weight: 1 }, 0],
    // With slots, this page overrode 19 in 1,000.
    [{ rows: 3, columns: 64, weight: 21 }, 0],
    [{ n: 65, epsilon: 0 }, 0],
    [{ n: 64, m: 8, epsilon: 0 }, 0],
    [{ n: 64, m: 7, epsilon: 0 }, 0],
    [{ n: 64, transitions: 63 }, 0],
  ])('at %j has %i slots', (rules, slots) => {
    expect(slotsOf(rules)).toBe(slots);
  });
});
