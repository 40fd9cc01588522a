import { describe, expect, it } from 'vitest';
import { type Corrections, createCodec, type Options } from '../../server/codec/index.js';
import { parityPagesOf, referenceDecode } from '../reference/index.js';
import { findFaults } from '../support/checker.js';
import { namesIn, readBytes, readJson } from './cases.js';

interface Case extends Corrections {
  options: Options;
  /** The bytes that follow the last frame. */
  padding?: number;
}

type Split = [dataPages: number, parityPages: number];

interface Counts {
  options: Options;
  slots: number;
  /** The last is a full frame. */
  frames: Split[];
  sectors: Split[];
}

const cases = readJson<Record<string, Case>>('parity-pages.json');

describe('stored units with parity pages', () => {
  it('are all listed', () => {
    expect(Object.keys(cases).sort()).toEqual(namesIn('parity-pages'));
  });

  it.each(Object.keys(cases))('decode: %s', async (name) => {
    const { options, padding = 0, ...counts } = cases[name];
    const stored = readBytes(`parity-pages/${name}.pages`);
    const payload = readBytes(`parity-pages/${name}.payload`);
    const results = [await referenceDecode(options, stored)];
    for (const scheme of options.framing === 'frames'
      ? [options.scheme, undefined]
      : [options.scheme]) {
      results.push((await createCodec({ ...options, scheme })).decodeDetailed(stored));
    }
    for (const decoded of results) {
      expect(decoded).toMatchObject({ scheme: options.scheme, ...counts });
      expect(Buffer.compare(decoded.payload, payload)).toBe(0);
    }
    const pages = stored.subarray(0, stored.length - padding);
    const written = counts.correctedCells ? (await createCodec(options)).repair(pages) : pages;
    expect(findFaults(written, options)).toEqual([]);
  });
});

describe('pinned counts of parity pages', () => {
  it.each(readJson<Counts[]>('page-counts.json'))('hold at $options', async (pinned) => {
    const { options, slots, frames, sectors } = pinned;
    const [codec, reference] = [await createCodec(options), parityPagesOf(options)];
    const bytesIn = (pages: number) => Math.floor((pages * codec.payloadBits) / 8);
    const [D] = frames[frames.length - 1];
    expect([codec.unit.dataPages, reference.D, reference.slots.length]).toEqual([D, D, slots]);
    for (const [d, q] of frames) {
      expect([codec.maxPageCount(bytesIn(d) - 16) - d, reference.inFrame(d)]).toEqual([q, q]);
    }
    for (const [d, q] of sectors) {
      const { unit } = await createCodec({
        ...options,
        framing: 'sectors',
        sector: bytesIn(d) - 6,
      });
      expect([unit.dataPages, unit.parityPages, reference.inSector(d)]).toEqual([d, q, q]);
    }
  });
});
