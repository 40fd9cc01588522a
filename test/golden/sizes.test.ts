import { describe, expect, it } from 'vitest';
import { listSchemes, type Options, plan, type SchemeId } from '../../server/codec/index.js';
import { parseParameters } from '../../server/codec/internal.js';
import { measuredCode, SIZED_BY_TRIALS } from '../reference/index.js';
import { parametersOf } from '../reference/parameters.js';
import { readJson } from './cases.js';

interface Sizes {
  options: Options;
  payloadBits: Partial<Record<SchemeId, number>>;
  sourceWeight?: number;
  parityCells?: number;
}

interface Strengths {
  rows: number;
  columns: number;
  /** By `ber`. */
  correct: Record<string, number>;
}

const sizes = readJson<Sizes[]>('sizes.json');

/** The reference decoder is slow at trials, and at searching for a swap geometry. */
function maxCellsToMeasure(scheme: SchemeId): number {
  if (SIZED_BY_TRIALS.includes(scheme)) return 24 ** 2;
  return scheme.endsWith('-swap') ? 512 ** 2 : Infinity;
}

describe('pinned sizes', () => {
  it.each(listSchemes().map(({ id }) => id))('hold for %s', async (scheme) => {
    const pinned = sizes.filter(({ payloadBits }) => scheme in payloadBits);
    expect(pinned.length).toBeGreaterThan(20);
    for (const { options, payloadBits, sourceWeight, parityCells } of pinned) {
      const where = JSON.stringify(options);
      const weight = scheme === 'subarray-fill' ? { sourceWeight } : {};
      const { schemes, correction } = await plan({ ...options, scheme });
      expect(schemes[0], where).toMatchObject({ payloadBits: payloadBits[scheme], ...weight });
      expect(correction?.parityCells, where).toBe(parityCells);
      const { R, C } = parametersOf(options);
      if (R * C > maxCellsToMeasure(scheme)) continue;
      expect(measuredCode(scheme, options), where).toMatchObject({
        k: payloadBits[scheme],
        openCells: R * C - (parityCells ?? 0),
        ...weight,
      });
    }
  });
});

describe('pinned values of `correct`', () => {
  it.each(readJson<Strengths[]>('correct.json'))(
    'hold on $rows rows of $columns cells',
    ({ rows, columns, correct }) => {
      for (const [ber, expected] of Object.entries(correct)) {
        const options = { rows, columns, p: 1, ber };
        expect(parseParameters(options).parity.correct, ber).toBe(expected);
        expect(parametersOf(options).correct, ber).toBe(expected);
      }
    },
  );
});
