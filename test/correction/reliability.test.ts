// The plan's figure for how often parity inside the page fails, against the tests' own codewords.

import { beforeAll, expect, test } from 'vitest';
import { createCodec, type Options, plan } from '../../server/codec/index.js';
import { loadKernels } from '../../server/codec/kernels/module.js';
import { Medium } from './medium.js';

beforeAll(loadKernels);

/** The worst codeword's chance of more flips than it corrects, divided by its cells. */
function failuresPerCell(options: Options, ber: number): number {
  const { plain, correct } = new Medium(options);
  const rates = plain.cellsOf.map(({ length: cells }) => {
    let [logChance, tail] = [cells * Math.log1p(-ber), 0];
    for (let flips = 1; flips <= cells; flips++) {
      logChance += Math.log((((cells - flips + 1) / flips) * ber) / (1 - ber));
      if (flips > correct) tail += Math.exp(logChance);
    }
    return tail / cells;
  });
  return Math.max(...rates);
}

test.each<[Options, number, boolean]>([
  [{ n: 64, p: '1/4' }, 1e-3, false],
  [{ n: 256, epsilon: 0.1 }, 1e-3, false],
  [{ n: 200, m: 8, p: '1/4' }, 1e-3, false],
  [{ rows: 300, columns: 130, transitions: 20 }, 2e-3, false],
  [{ n: 512, epsilon: 0.2 }, 0.0053, true],
])('at %j and ber=%d, the plan gives the true bound', async (limits, ber, isMissed) => {
  const truth = failuresPerCell({ ...limits, ber }, ber);
  const { correction, warnings = [] } = await plan({ ...limits, ber });
  expect(correction?.failuresPerCell).toBe(Number(truth.toPrecision(2)));
  const warning = warnings.find((each) => each.includes('1e-15'));
  expect([truth > 1e-14, warning !== undefined]).toEqual([isMissed, isMissed]);
  if (!warning) return;
  const correct = Number(/correct=(\d+) in place of ber/.exec(warning)?.[1]);
  expect(failuresPerCell({ ...limits, correct }, ber)).toBeLessThanOrEqual(1e-15);
  expect((await createCodec({ ...limits, correct })).payloadBits).toBeGreaterThan(0);
});
