import { describe, expect, it } from 'vitest';
import { createCodec, listSchemes, type Options } from '../../server/codec/index.js';
import { referenceCodes, referenceDecode, tracePages } from '../reference/index.js';
import { findFaults } from '../support/checker.js';
import { namesIn, readBytes, readJson } from './cases.js';

interface Accepted {
  options: Options;
  seeds?: number[];
  records?: { row: number; column: number; nested: number };
}

const cases = readJson<Record<string, Accepted>>('accepted.json');

describe('stored pages', () => {
  it('are all listed, and cover every scheme in every framing', () => {
    expect(Object.keys(cases).sort()).toEqual(namesIn('accepted'));
    const covered = Object.values(cases).map(
      ({ options }) => `${options.scheme} ${options.framing}`,
    );
    for (const { id } of listSchemes()) {
      for (const framing of ['frames', 'blocks', 'bits'])
        expect(covered).toContain(`${id} ${framing}`);
    }
  });

  it.each(Object.keys(cases))('decode: %s', async (name) => {
    const { options, seeds, records } = cases[name];
    const pages = readBytes(`accepted/${name}.pages`);
    const payload = readBytes(`accepted/${name}.payload`);
    expect(findFaults(pages, options)).toEqual([]);

    const untold = options.framing === 'frames' ? [{ ...options, scheme: undefined }] : [];
    for (const told of [options, ...untold]) {
      const codec = await createCodec(told);
      for (const decoded of [codec.decodeDetailed(pages), await referenceDecode(told, pages)]) {
        expect(decoded.scheme).toBe(options.scheme);
        expect(Buffer.compare(decoded.payload, payload)).toBe(0);
      }
    }

    const [code] = await referenceCodes(options);
    const trace = tracePages(code, pages);
    if (seeds) expect(trace.map(({ seed }) => seed)).toEqual(seeds);
    const undone = trace.flatMap((page) => page.records);
    expect({
      row: undone.filter(({ column }) => !column).length,
      column: undone.filter(({ column }) => column).length,
      nested: undone.filter(({ nested }) => nested).length,
    }).toEqual(records ?? { row: 0, column: 0, nested: 0 });
  });
});
