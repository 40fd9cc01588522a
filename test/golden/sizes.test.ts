import { describe, expect, it } from 'vitest';
import { listSchemes, type Options, plan, type SchemeId } from '../../server/codec/index.js';
import { referenceCodes } from '../reference/index.js';
import { readJson } from './cases.js';

interface Sizes {
  options: Options;
  payloadBits: Partial<Record<SchemeId, number>>;
  sourceWeight?: number;
}

const rows = readJson<Sizes[]>('sizes.json');

describe('pinned sizes', () => {
  it.each(listSchemes().map(({ id }) => id))('hold for %s', async (scheme) => {
    const pinned = rows.filter(({ payloadBits }) => scheme in payloadBits);
    expect(pinned.length).toBeGreaterThan(20);
    for (const { options, payloadBits, sourceWeight } of pinned) {
      const where = JSON.stringify(options);
      const [entry] = (await plan({ ...options, scheme })).schemes;
      expect(entry, where).toMatchObject({
        payloadBits: payloadBits[scheme],
        ...(scheme === 'subarray-fill' ? { sourceWeight } : {}),
      });
      // The reference decoder searches for a swap geometry too slowly for the largest pages.
      if (scheme.endsWith('-fill') || (scheme.endsWith('-swap') && Number(options.n) > 512))
        continue;
      const [code] = await referenceCodes({ ...options, scheme });
      expect(code?.k, where).toBe(payloadBits[scheme]);
    }
  });
});
