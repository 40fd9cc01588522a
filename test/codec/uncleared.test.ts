// The service has results written into memory that is not cleared. None of what was there may show.
import { afterEach, expect, test } from 'vitest';
import { createCodec, type Options } from '../../server/codec/index.js';
import { Output } from '../../server/codec/internal.js';
import { randomBytes } from '../support/payloads.js';

const { allocate } = Output;
afterEach(() => (Output.allocate = allocate));

const SECTORS = { framing: 'sectors', scheme: 'rc-fill', sector: 100 } as const;

test.each<Options>([
  { n: 21, p: '1/2' },
  { rows: 40, columns: 61, p: '1/3', ber: '1e-3' },
  { n: 61, p: '1/3', ber: '1e-3', parity: 'pages' },
  { n: 61, p: '1/3', ber: '1e-3', ...SECTORS, keepErased: true },
  { n: 61, p: '1/3', ber: '1e-3', parity: 'pages', ...SECTORS, keepErased: true },
])('at %j, results do not depend on what their memory held', async (options) => {
  const codec = await createCodec(options);
  const payload = randomBytes(90_000);
  const [cleared, dirty] = [0, 0xa5].map((byte) => {
    Output.allocate = (length) => new Uint8Array(length).fill(byte);
    const pages = codec.encode(payload);
    const unitBytes = codec.unit.pages * codec.pageBytes;
    const damaged = pages.slice().fill(0, unitBytes, 2 * unitBytes);
    const salvaged = codec.salvage(damaged);
    expect(salvaged.lost).toHaveLength(1);
    const repaired = options.ber ? codec.repair(options.keepErased ? damaged : pages) : [];
    return Buffer.concat([pages, codec.decode(pages), salvaged.payload, Buffer.from(repaired)]);
  });
  expect(dirty.equals(cleared)).toBe(true);
});
