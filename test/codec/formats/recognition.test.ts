import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { createCodec, type Options, verify, writePages } from '../../../server/codec/index.js';
import {
  findPages,
  findPageStream,
  PAGE_FORMATS,
  parseParameters,
  type Reading,
  verifyInput,
  verifyInputStream,
} from '../../../server/codec/internal.js';
import { randomBytes } from '../../support/payloads.js';
import { npyOf } from './arrays.js';
import {
  gather,
  identity,
  inChunks,
  type Matrix,
  pack,
  refusal,
  spell,
  utf16be,
  utf16le,
  utf8,
} from './samples.js';

type Stated = Pick<Reading, 'format' | 'name'>;

const OPTIONS = { n: 32, p: '1/4' };
const codec = await createCodec(OPTIONS);
const payload = randomBytes(300);
const pages = codec.encode(payload);
const binary = (text: string) => Buffer.from(text, 'latin1');
const padded = (start: Uint8Array) => Buffer.concat([start, randomBytes(1024)]).subarray(0, 1024);
const settle = (result: Promise<unknown>) => result.catch((error: unknown) => error);

/** The verdict or the error, which must be the same at once and from a stream. */
async function verdictOn(input: Uint8Array, stated: Stated = {}, options: Options = OPTIONS) {
  const statement = { parameters: parseParameters(options), ...stated };
  const result = await settle((async () => verifyInput(input, statement))());
  expect(await settle(verifyInputStream(inChunks(input, 333), statement))).toEqual(result);
  return result;
}

/** Likewise the payload or the error. */
async function decoded(input: Uint8Array, stated: Stated = {}, options: Options = OPTIONS) {
  const { decode } = await createCodec(options);
  const reading = { parameters: parseParameters(options), action: 'decode', ...stated } as const;
  const attempt = async (streamed: boolean) => {
    const found = streamed
      ? await findPageStream(inChunks(input, 333), reading)
      : findPages(input, reading);
    try {
      return decode(found.pages instanceof Uint8Array ? found.pages : await gather(found.pages));
    } catch (error) {
      throw found.explain(error);
    }
  };
  const result = await settle(attempt(false));
  expect(await settle(attempt(true))).toEqual(result);
  return result;
}

it.each(PAGE_FORMATS)('recognises %s where no form is stated', async (format) => {
  const input = await writePages(format, pages, 32);
  const verdict = { valid: true, pageCount: pages.length / 128, invalidPages: 0, violations: [] };
  expect(await decoded(input)).toEqual(payload);
  expect(await verdictOn(input)).toEqual(verdict);
  expect(await verify(OPTIONS, input, 'auto')).toEqual(verdict);
});

const ones: Matrix = identity(32).map((row) => row.map(() => 1));
const csv = spell([ones], (row) => row.join(','));

it.each<[string, Uint8Array]>([
  ['CSV', utf8(csv)],
  ['UTF-16', utf16le(`\uFEFF練習 1\n${csv}`)],
  ['UTF-16 without a mark', utf16be(csv)],
  ['a title in a code page', binary(`Gr\xf6\xdfe\n${csv}`)],
  ['a title in colour', utf8(`\x1b[1mArray\x1b[0m\0\n${csv}`)],
  ['long comments', utf8(`${'# a remark\n'.repeat(2000)}${csv}`)],
  ['True', utf8(csv.replaceAll('1', 'True'))],
  ['one cell a line', utf8('1\n'.repeat(1024))],
  [
    'addresses',
    utf8(
      ones
        .flat()
        .map((bit, at) => `@${at.toString(16)} ${bit}\n`)
        .join(''),
    ),
  ],
  ['plain PBM', utf8(`P1 # made by hand\n32 32\n${spell([ones])}`)],
])('sees one invalid page in %s', async (_name, input) => {
  expect(await verdictOn(input)).toMatchObject({ valid: false, pageCount: 1 });
});

it.each([
  ['of another width', csv.replaceAll('1,1', '1'), 'has 16 cells'],
  ['of 255', csv.replaceAll('1', '255'), 'polarity'],
  ['of one resistance a line', '5136.962\n85856.161\n'.repeat(9), 'readings=true'],
  ['on one line', '01'.repeat(512), 'has 1024 cells'],
  ['in brackets', JSON.stringify(ones), 'Line 1'],
])('refuses a table %s, and does not judge its bytes', async (_name, text, words) => {
  expect(await verdictOn(utf8(text.padEnd(4096)))).toEqual(refusal(words));
});

it('takes test patterns and random bytes for pages', () => {
  const statement = { parameters: parseParameters({ n: 8, p: 1 }) };
  const patterns = Array.from({ length: 256 }, (_, byte) => new Uint8Array(24).fill(byte));
  const random = Array.from({ length: 3000 }, (_, seed) => randomBytes(24, seed));
  const sparse = random.map((bytes) => bytes.map((byte, at) => byte & bytes[(at + 1) % 24]));
  for (const input of [...patterns, ...random, ...sparse, new Uint8Array(64)]) {
    const verdict = { valid: true, pageCount: input.length / 8, invalidPages: 0, violations: [] };
    expect(verifyInput(input, statement)).toEqual(verdict);
  }
});

it.each<[string, Uint8Array, string]>([
  ['PNG', binary('\x89PNG\r\n\x1a\n'), 'pngtopnm'],
  ['BMP', binary('BM\xbe\0\0\0\0\0\0\0\x3e\0\0\0\x28\0\0\0'), 'bmptopnm'],
  ['TIFF', binary('II*\0'), 'tifftopnm'],
  ['TIFF', binary('MM\0*'), 'tifftopnm'],
  ['PGM', binary('P5\n32 32\n255\n'), 'pamthreshold'],
  ['PGM', binary('P2\n32 32\n255\n'), 'readings=true'],
  ['(xls)', binary('\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1'), 'save it as CSV'],
  ['(xlsx)', binary(`${'PK\x03\x04'.padEnd(30, '\0')}[Content_Types].xml`), 'save it as CSV'],
  ['(ods)', binary(`${'PK\x03\x04'.padEnd(30, '\0')}mimetype`), 'save it as CSV'],
  ['MAT', binary('MATLAB 5.0 MAT-file'), 'csvwrite'],
  ['zip', binary('PK\x03\x04\x14\0'), 'unzip -p'],
  ['gzip', gzipSync(pages), 'gzip -dc'],
  ['JSON', utf8('{"scheme":"rc-fill","pages":"'), 'application/json'],
])('refuses %s by name, unless it is stated to be bytes', async (name, start, command) => {
  const input = padded(start);
  const results = [
    await verdictOn(input),
    await decoded(input),
    await verdictOn(input, { name: 'a.pbm' }),
  ];
  expect(results).toEqual(Array(3).fill(refusal(name)));
  expect(results).toEqual(Array(3).fill(refusal(command)));
  expect(await verdictOn(input, { format: 'bytes' })).toMatchObject({ pageCount: 8 });
});

describe('cells that were not packed', () => {
  const cells = [...Array<number>(32 * 32 * 70).fill(0), ...identity(32).flat()];

  it.each([
    ['one byte a cell', Uint8Array],
    ['one byte a cell', Int32Array],
    ['one float32 a cell', Float32Array],
    ['one float64 a cell', Float64Array],
  ])('are refused as %s, with the way to state them', async (words, type) => {
    const input = new Uint8Array(new type(cells).buffer);
    expect(await verdictOn(input)).toEqual(refusal(words));
    expect(await verdictOn(input)).toEqual(refusal('--format bytes'));
    expect(await verdictOn(input, { format: 'bytes' })).toHaveProperty('pageCount');
  });

  it('are named when decoding fails', async () => {
    expect(await decoded(Uint8Array.from(identity(32).flat()))).toMatchObject({
      message: expect.stringContaining('looks like one byte a cell'),
    });
  });
});

describe('packed bytes that look like another file', () => {
  const options = { n: 2, p: 1, scheme: 'rc-bounded-swap' } as const;

  /** Six bits of each byte are spare at n=2, so a search can give pages any start. */
  async function pagesStartingWith(signature: Uint8Array) {
    const { encode } = await createCodec(options);
    for (let seed = 0; seed < 20_000; seed++) {
      const data = randomBytes(4, seed);
      const written = encode(data);
      if (!signature.every((byte, at) => byte >> 6 === written[at] >> 6)) continue;
      written.set(signature);
      return { data, written };
    }
    throw new Error('No payload gives pages with this start.');
  }

  it('decode under any name', async () => {
    const { data, written } = await pagesStartingWith(binary('P1 2 2 '));
    expect(await verdictOn(written, {}, options)).toMatchObject({ code: 'invalid-body' });
    for (const name of [undefined, 'x.npy', 'x.png', 'x.txt']) {
      expect(await decoded(written, { name }, options)).toEqual(data);
    }
  });

  it('are bytes under blocks, where a verdict warns', async () => {
    const blocks = { ...OPTIONS, scheme: 'rc-fill', framing: 'blocks' } as const;
    expect(await verdictOn(utf8(csv), {}, blocks)).toMatchObject({
      pageCount: 16,
      warnings: [expect.stringContaining('looks like csv')],
    });
    expect(await verdictOn(utf8(csv), { name: 'a.CSV' }, blocks)).toMatchObject({ pageCount: 1 });
    const reading = { parameters: parseParameters(blocks), action: 'decode' } as const;
    expect(findPages(utf8(csv), reading).format).toBe('bytes');
    expect(findPages(pages, { ...reading, name: 'x.npy' }).pages).toBe(pages);
  });

  it('are bytes when stated, and get a warning when the library only assumes so', async () => {
    expect(await verify(OPTIONS, utf8(csv), 'bytes')).not.toHaveProperty('warnings');
    expect(await verify(OPTIONS, utf8(csv))).toMatchObject({
      pageCount: 16,
      warnings: [expect.stringContaining('looks like csv')],
    });
  });
});

it('opens the raw bytes that version 1.0 wrote to x.npy', async () => {
  expect(await decoded(pages, { name: 'x.npy' })).toEqual(payload);
  expect(await verdictOn(pages, { name: 'x.npy' })).toMatchObject({
    valid: true,
    warnings: [expect.stringContaining('not an npy file')],
  });
  expect(await decoded(pages, { format: 'npy' })).toEqual(refusal('not an npy file'));
  expect(await verdictOn(npyOf([identity(32)]), { name: 'x.npy' })).toMatchObject({ pageCount: 1 });
});

describe('an inverted image', () => {
  const imageOf = (bytes: Uint8Array) =>
    writePages(
      'pbm',
      bytes.map((byte) => ~byte),
      32,
    );

  it('is invalid, with a warning if the inverse is valid', async () => {
    expect(await verdictOn(await imageOf(pack([identity(32)])))).toMatchObject({
      valid: false,
      warnings: [expect.stringContaining('The inverted image is valid')],
    });
    const neither = await verdictOn(await imageOf(pack([identity(32), ones])));
    expect(neither).toMatchObject({ valid: false });
    expect(neither).not.toHaveProperty('warnings');
  });

  it.each([OPTIONS, { n: 32, epsilon: '0.1' }])(
    'is named when decoding fails at %j',
    async (options) => {
      const written = (await createCodec(options)).encode(payload);
      const hinted = { code: 'damaged-pages', message: expect.stringContaining('inverted image') };
      expect(await decoded(await imageOf(written), {}, options)).toMatchObject(hinted);
      expect(await decoded(await imageOf(randomBytes(512)), {}, options)).not.toMatchObject(hinted);
    },
  );
});

it.each<Stated>([{}, { format: 'npy' }, { name: 'a.csv' }])(
  'warns of no pages with %j',
  async (stated) => {
    expect(await verdictOn(new Uint8Array(0), stated)).toMatchObject({
      valid: true,
      warnings: [expect.stringContaining('no pages')],
    });
  },
);

it('verifies an ArrayBuffer, and says what else it takes', async () => {
  expect(await verify(OPTIONS, pages.slice().buffer)).toEqual(await verify(OPTIONS, pages));
  for (const other of ['0110', 7, null, {}]) {
    await expect(verify(OPTIONS, other as never)).rejects.toEqual(refusal('must be a Uint8Array'));
  }
});

it('looks ahead in a source that fills one buffer again and again', async () => {
  function* refilled(bytes: Uint8Array) {
    const buffer = new Uint8Array(100);
    for (const chunk of inChunks(bytes, 100)) {
      buffer.set(chunk);
      yield buffer.subarray(0, chunk.length);
    }
  }
  expect(await verify(OPTIONS, refilled(utf8(csv)), 'auto')).toEqual(await verdictOn(utf8(csv)));
});
