import { describe, expect, it } from 'vitest';
import { createCodec, type Options, plan } from '../../server/codec/index.js';
import { withstands } from '../../server/codec/model/correction.js';
import { Random } from '../fuzz/random.js';
import { flipsFor } from '../reference/parameters.js';

const RATES = ['1e-3', '5e-3', '1e-2', '2e-2'];

/** By `ber`: the payload in percent of the stored cells, and the pages of a sector of 4 KiB. */
const TARGETS: [limits: Options, payloads: number[], pages: number[]][] = [
  [{ n: 32, p: '1/4' }, [59.4, 49.3, 41.8, 32.4], [56, 67, 79]],
  [{ n: 64, p: '1/8' }, [36.5, 26.7, 20.8, 14.7], [24, 33, 42]],
  [{ n: 64, p: '1/4' }, [65.9, 56.2, 48.6, 38.7], [13, 15, 17]],
  [{ rows: 128, columns: 64, p: '1/4' }, [66.8, 57.1, 48.9, 39.3], [7, 8, 10]],
  [{ n: 256, p: '1/4' }, [71.8, 62.2, 54.7, 44.9], []],
  [{ n: 64, epsilon: '0.1' }, [94.1, 87.6, 81.9, 72.5], [10, 11, 11]],
  [{ n: 64, epsilon: 0 }, [84.0, 77.1, 70.9, 61.6], [11, 12, 13]],
  [{ n: 256, epsilon: '0.1' }, [96.1, 90.0, 85.0, 76.2], []],
  [{ rows: 1080, columns: 1920, epsilon: '0.05' }, [96.2, 90.0, 85.0, 76.2], []],
  [{ n: 128, m: 8, p: '1/4' }, [55.1, 44.4, 36.5, 28.4], [5, 6, 7]],
  [{ n: 128, m: 8, epsilon: '0.1' }, [85.1, 75.9, 66.9, 56.6], [4, 4, 5]],
  [{ n: 256, transitions: 64 }, [93.3, 84.0, 76.2, 64.0], []],
];

describe.each(TARGETS)('at %j', (limits, payloads, pages) => {
  it('the densest scheme carries its payload, to within 1.5%, and 4 KiB takes no more pages', async () => {
    for (const [index, ber] of RATES.entries()) {
      const options = { ...limits, parity: 'pages', ber } as const;
      const served = (await plan(options)).schemes.filter((each) => each.available);
      const densest = served.reduce((a, b) => (b.payloadBits > a.payloadBits ? b : a));
      expect(100 * Number(densest.netRate), ber).toBeGreaterThan(0.985 * payloads[index]);
      if (index >= pages.length) continue;
      const sectors = { scheme: densest.id, framing: 'sectors', sector: 4096 } as const;
      const { pagesPerSector } = await createCodec({ ...options, ...sectors });
      expect(pagesPerSector, ber).toBeLessThanOrEqual(pages[index]);
    }
  });
});

it('`withstands` turns true exactly where the rule in integers does', () => {
  const random = new Random(3);
  for (let left = 150; left > 0; left--) {
    const cells = random.oneIn(2) ? 128 * random.edgy(9, 768) : random.between(4, 20_000);
    const numerator = BigInt(random.edgy(1, 200));
    const denominator = 10n ** BigInt(random.pick([4, 4, 5, 7, 12, 30]));
    const flips = flipsFor(`${numerator}/${denominator}`, cells);
    const verdicts = [0, flips - 1, flips, flips + 1, cells].map((count) =>
      withstands(cells, { numerator, denominator }, count),
    );
    expect(verdicts, `${cells} at ${numerator}/${denominator}`).toEqual([
      false,
      false,
      true,
      true,
      true,
    ]);
  }
});
