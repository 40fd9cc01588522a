import { describe, expect, it } from 'vitest';
import { createCodec, type ErrorCode, type Options } from '../../server/codec/index.js';
import type { Cause } from '../reference/conventions.js';
import { referenceDecode } from '../reference/index.js';
import { namesIn, readBytes, readJson } from './cases.js';

const cases =
  readJson<Record<string, { options: Options; code: ErrorCode; cause: Cause }>>('refused.json');

/** How the product words each cause. */
const WORDING: Record<Cause, RegExp> = {
  partial: /whole/,
  erased: /erased, or never written/,
  repair: /past repair/,
  page: /not a page that/,
  length: /header is damaged/,
  missing: /no pages|should have \d+ pages/,
  checksum: /checksum does not agree/,
  version: /frame version 127 is unknown/,
  previous: /out of place/,
  end: /surplus pages|follow this frame are missing|only the last frame may be short/,
};

/** These are blank where they fail, and the product says that in place of the cause. */
const BLANK = ['sectors-padded', 'rc-steer-no-stream-in-the-interval'];

const refusal = (code: ErrorCode, message: unknown) => expect.objectContaining({ code, message });

describe('stored pages that are damaged', () => {
  it('are all listed, and cover every cause', () => {
    expect(Object.keys(cases).sort()).toEqual(namesIn('refused'));
    const causes = new Set(Object.values(cases).map(({ cause }) => cause));
    expect(causes).toEqual(new Set(Object.keys(WORDING)));
  });

  it.each(Object.keys(cases))('are refused: %s', async (name) => {
    const { options, code, cause } = cases[name];
    const pages = readBytes(`refused/${name}.pages`);
    const codec = await createCodec(options);
    const wording = WORDING[BLANK.includes(name) ? 'erased' : cause];
    expect(() => codec.decode(pages)).toThrow(refusal(code, expect.stringMatching(wording)));
    await expect(referenceDecode(options, pages)).rejects.toMatchObject({ check: cause });
    if (options.framing !== 'frames') return;

    const untold = { ...options, scheme: undefined };
    const searching = await createCodec(untold);
    const naming = cause === 'version' ? expect : expect.not;
    expect(() => searching.decode(pages)).toThrow(
      refusal(code, naming.stringContaining('version')),
    );
    await expect(referenceDecode(untold, pages)).rejects.toHaveProperty('check');
  });
});
