// Sectors on cells that were measured on real RRAM chips. It is skipped unless READINGS names them.

import { describe, expect, it } from 'vitest';
import { measured, MEASURED_FOLDER } from '../../loadtest/bench/measured.js';
import { createCodec, type Options } from '../../server/codec/index.js';
import { bestCut, comesBack, readOut, sliced, UNITS } from '../../test/readings/medium.js';
import { randomBytes } from '../../test/support/payloads.js';

/** The scheme is the densest, which the plan chooses for these sectors. */
const SECTOR = { n: 64, p: '1/4', scheme: 'rc-steer', framing: 'sectors', sector: 4096 } as const;
const [SECTORS, LEAST] = [100, 97];

describe.skipIf(!MEASURED_FOLDER)(`at least ${LEAST} of ${SECTORS} sectors come back`, () => {
  it.each<[string, Options]>([
    ['bake-techB-0v28', { parity: 'pages', ber: '1e-3' }],
    ['ni-chip7-0325', { parity: 'pages', ber: '5e-3' }],
    ['bake-techB-1v16', { parity: 'pages', ber: '5e-3' }],
    ['ni-c1-read1', { parity: 'pages', ber: '5e-3' }],
    ['ember-1s-0v12', { parity: 'pages', ber: '1e-2' }],
    ['ni-c2', { parity: 'cells', ber: '5e-3' }],
    ['ember-1e5s-0v56', {}],
  ])('from %s with %j', async (name, parity) => {
    const medium = measured(name);
    const counts: Record<string, number> = {};
    let [errors, cells] = [0, 0];
    for (let firstSector = 0; firstSector < SECTORS; firstSector++) {
      const codec = await createCodec({ ...SECTOR, ...parity, firstSector });
      const payload = randomBytes(SECTOR.sector, firstSector);
      const count = (source: string, decode: () => Uint8Array) => {
        counts[source] = (counts[source] ?? 0) + Number(comesBack(decode, payload));
      };
      const pages = codec.encode(payload);
      const values = readOut(pages, codec, medium, firstSector);
      const cut = bestCut(values, pages, codec);
      errors += cut.errors;
      cells += values.length;
      count('bits', () => codec.decode(sliced(values, codec, cut)));
      for (const [unit, convert] of Object.entries(UNITS)) {
        count(unit, () => codec.decodeReadings(values.map(convert)).payload);
      }
    }
    const figures = Object.entries(counts).map(([source, count]) => `${source} ${count}`);
    const rate = ((100 * errors) / cells).toFixed(2);
    process.stdout.write(`${name}, ${rate}% wrong at the best threshold: ${figures.join(', ')}\n`);
    for (const unit of Object.keys(UNITS)) expect(counts[unit], unit).toBeGreaterThanOrEqual(LEAST);
  });
});
