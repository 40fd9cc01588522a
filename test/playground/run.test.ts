import { describe, expect, test } from 'vitest';
import { createCodec, type Options } from '../../server/codec/index.js';
import { PAGE_FORMATS, type PageFormat } from '../../server/codec/internal.js';
import { type Damage, MAX_PAGE_BYTES, MAX_PAYLOAD_BYTES } from '../../server/playground/job.js';
import { runJob } from '../../server/playground/worker/run.js';
import { assertWithinLimits, unpackPages } from '../support/checker.js';

const PLAIN = { n: 32, weight: 8 };
const PROTECTED = { rows: 48, columns: 36, p: '1/3', correct: 6 };
const WORN = { n: 32, p: '1/4', ber: '1e-2', parity: 'pages' } as const;
const PAYLOAD = Uint8Array.from({ length: 300 }, (_, index) => index);
const UNHARMED: Damage = { page: 0, noise: 0, analog: false, flips: [] };
let revision = 0;

function showJob(options: Options, damage: Partial<Damage> = {}, input = new Blob([PAYLOAD])) {
  const job = { revision: revision++, options, input, damage: { ...UNHARMED, ...damage } };
  return { kind: 'show', ...job } as const;
}

async function show(...job: Parameters<typeof showJob>) {
  const { scene, refusal } = await runJob(showJob(...job));
  if (!scene) throw new Error(refusal?.message);
  return scene;
}

async function write(options: Options, format: PageFormat, damage?: Partial<Damage>) {
  const { written } = await runJob({ ...showJob(options, damage), kind: 'write', format });
  return written?.pages ?? new Blob();
}

function read(options: Options, input: Blob, name = 'pages', format?: PageFormat) {
  return runJob({ kind: 'read', revision: revision++, options, input, name, format });
}

const bytesOf = async (blob?: Blob) => blob && new Uint8Array(await blob.arrayBuffer());

describe('a scene', () => {
  test('shows the page that the library writes', async () => {
    const codec = await createCodec(PROTECTED);
    const { encoded, decoding } = await show(PROTECTED, { page: 1 });
    expect(encoded.cells).toEqual(codec.encode(PAYLOAD).slice(240, 2 * 240));
    assertWithinLimits(encoded.cells, PROTECTED);
    expect(encoded.pageCount).toBe(codec.pageCount(PAYLOAD));
    expect(decoding).toEqual({ scheme: codec.scheme, correctedCells: 0, worstCodeword: 0 });
  });

  test('has a flip on its own page, which leaves no trace in later jobs', async () => {
    const job = showJob(PLAIN, { page: 1 });
    const before = await runJob(job);
    const flips = [{ page: 1, row: 3, column: 5 }];
    const { scene } = await runJob({ ...job, damage: { ...job.damage, flips } });
    const bitOf = (shown = scene) => shown && unpackPages(shown.encoded.cells, 32)[0][3][5];
    expect([bitOf(before.scene), bitOf()].sort()).toEqual([0, 1]);
    expect(scene?.encoded.violations).toEqual({ row: 1, column: 1, subarray: 0 });
    expect(scene?.decoding).toMatchObject({ refusal: { code: 'damaged-pages' } });
    expect(await runJob(job)).toEqual(before);
  });

  test('of an empty payload has a raw page and an encoded one', async () => {
    const scene = await show(PLAIN, {}, new Blob());
    expect(scene).toMatchObject({ raw: { pageCount: 1 }, encoded: { pageCount: 1 } });
  });
});

describe('noise', () => {
  test.each([
    PROTECTED,
    { n: 256, epsilon: '0.1', ber: '1e-4' },
    { rows: 200, columns: 150, epsilon: '0', correct: 3 },
    { n: 40, m: 8, p: '1/4', correct: 1 },
  ])('is corrected up to the very point that the slider shows, for %o', async (options) => {
    const { noise, encoded: written } = await show(options);
    // Another payload has other pages, and must give up at the same point.
    for (const input of [new Blob([PAYLOAD]), new Blob(['other'])]) {
      const last = await show(options, { noise: noise.tolerated }, input);
      expect(last.decoding).toMatchObject({ correctedCells: noise.tolerated });
      expect(last.encoded.corrected).toBe(true);
      assertWithinLimits(last.encoded.cells, options);
    }

    const { encoded, decoding } = await show(options, { noise: noise.tolerated + 1 });
    expect(decoding).toMatchObject({ refusal: { code: 'damaged-pages' } });
    const [[before], [after]] = [written, encoded].map(({ cells }) => unpackPages(cells, options));
    const changed = before.flatMap((line, row) =>
      [...line].flatMap((bit, column) => (bit === after[row][column] ? [] : [{ row, column }])),
    );
    const inOrder = encoded.flipped.toSorted((a, b) => a.row - b.row || a.column - b.column);
    expect(changed).toHaveLength(noise.tolerated + 1);
    expect(inOrder).toMatchObject(changed);
  });

  test('is undone in a cell that is flipped by hand too', async () => {
    const [first, ...rest] = (await show(PROTECTED, { noise: 7 })).encoded.flipped;
    const scene = await show(PROTECTED, { noise: 7, flips: [{ page: 0, ...first }] });
    expect(scene).toMatchObject({ flipCount: 6, encoded: { flipped: rest, corrected: true } });
  });

  test('stops at the end of the slider, even on the smallest page', async () => {
    const scene = await show({ n: 2, p: '1' }, { noise: 999_999_999 });
    expect(scene).toMatchObject({ noise: { tolerated: 0, max: 4 }, flipCount: 4 });
  });
});

describe('parity pages', () => {
  const bitsOf = (pages: Uint8Array) =>
    unpackPages(pages, 32).map((page) => page.flatMap((row) => [...row]));
  const pagesAfter = async (damage: Partial<Damage>, input: Blob) => {
    const { written } = await runJob({
      ...showJob(WORN, damage, input),
      kind: 'write',
      format: 'bytes',
    });
    return (await bytesOf(written?.pages)) ?? new Uint8Array();
  };

  test('take noise on every page of the frame on show, and on no other', async () => {
    const codec = await createCodec(WORN);
    const payload = new Uint8Array(codec.unit.payloadBytes + PAYLOAD.length);
    const [input, first] = [new Blob([payload]), codec.unit.pages];
    const pages = codec.pageCount(payload) - first;
    const damage = { page: first + pages - 1, noise: 100 };
    const scene = await show(WORN, { ...damage, analog: true }, input);
    // The same bytes alone make a frame like the last, and each data page holds `payloadBits`.
    const dataPages = Math.ceil((8 * (16 + PAYLOAD.length)) / codec.payloadBits);
    expect(scene.span).toEqual({ first, pages, dataPages, parityPages: pages - dataPages });
    expect(scene).toMatchObject({ allowsAnalog: false, readings: undefined });
    expect(scene.encoded).toMatchObject({ isParityPage: true, corrected: true });
    for (const { page, isParityPage } of scene.thumbnails) {
      expect(isParityPage).toBe(page >= first + dataPages);
    }

    const [before, after] = [codec.encode(payload), await pagesAfter(damage, input)].map(bitsOf);
    const flips = before.map(
      (bits, page) => bits.filter((bit, at) => bit !== after[page][at]).length,
    );
    expect(flips.map(Boolean)).toEqual(flips.map((_, page) => page >= first));
    const inData = flips.slice(0, first + dataPages).reduce((sum, each) => sum + each);
    expect(scene).toMatchObject({ flipCount: 100, decoding: { correctedCells: inData } });
  });

  test('give up where the slider shows, and later from readings than from bits', async () => {
    const { bits, tolerated } = (await show(WORN, { analog: true })).noise;
    expect(tolerated).toBeGreaterThan(1.3 * bits);
    const fateAt = async (noise: number) => {
      const { decoding, readings } = await show(WORN, { noise, analog: true });
      return [decoding, readings?.decoding].map((each) => each && !('refusal' in each));
    };
    expect(await fateAt(bits)).toEqual([true, true]);
    expect(await fateAt(bits + 1)).toEqual([false, true]);
    expect(await fateAt(tolerated)).toEqual([false, true]);
    expect(await fateAt(tolerated + 1)).toEqual([false, false]);
  });

  test('show the levels that were decoded, which are the flipped bits when cut halfway', async () => {
    const input = new Blob([PAYLOAD]);
    const noise = (await show(WORN)).noise.bits + 20;
    const damage = { noise, analog: true, flips: [{ page: 1, row: 2, column: 3 }] };
    const { span, readings } = await show(WORN, damage);
    const job = showJob(WORN, damage);
    const levels: number[] = [];
    for (let page = 0; page < span.pages; page++) {
      const { scene } = await runJob({ ...job, damage: { ...job.damage, page } });
      levels.push(...(scene?.encoded.levels ?? []));
    }
    expect(levels.map((level) => level >> 7)).toEqual(
      bitsOf(await pagesAfter(damage, input)).flat(),
    );
    const inBin = (bin: number) => levels.filter((level) => level >> 2 === bin).length;
    expect(readings?.histogram).toEqual([...Array(64).keys()].map(inBin));
    const { payload, ...report } = (await createCodec(WORN)).decodeReadings(
      Uint8Array.from(levels),
    );
    expect(payload).toEqual(PAYLOAD);
    expect(readings?.decoding).toEqual(report);
  });
});

describe('a file of pages', () => {
  test.each(PAGE_FORMATS)('in the form %s is recognised, corrected and decoded', async (format) => {
    const { findings } = await read(PROTECTED, await write(PROTECTED, format, { noise: 4 }));
    const { decoding = {} } = findings ?? {};
    expect(decoding).toMatchObject({ format, correctedCells: 4, preview: undefined });
    expect(await bytesOf((decoding as { payload: Blob }).payload)).toEqual(PAYLOAD);
  });

  test('is verified under limits that no scheme serves', async () => {
    const { findings } = await read({ n: 3, epsilon: '0' }, new Blob(['1,1,1\n'.repeat(3)]));
    expect(findings).toMatchObject({
      verdict: { pageCount: 1, valid: false },
      decoding: { refusal: { code: 'no-scheme' } },
    });
  });

  test('is read in the form that is stated, whatever it looks like', async () => {
    const text = new Blob([`${'1'.repeat(32)}\n`.repeat(128)]);
    const verdictAs = async (format?: PageFormat) =>
      (await read(PLAIN, text, 'x.txt', format)).findings?.verdict;
    expect(await verdictAs()).toMatchObject({ pageCount: 4 });
    expect(await verdictAs('bytes')).toMatchObject({ pageCount: 33 });
  });
});

describe('a refusal', () => {
  test('of limits that no scheme serves still has their plan', async () => {
    const outcome = await runJob(showJob({ n: 33, epsilon: 0 }));
    expect(outcome).toMatchObject({ plan: { chosen: null }, refusal: { code: 'no-scheme' } });
  });

  const zeros = (size: number) => new Blob([new Uint8Array(size)]);
  /** Has only a size, since it must be refused before it is read. */
  const unread = (size: number) => ({ size }) as Blob;
  const sparse = { n: 64, weight: 1 };
  test.each([
    ['The payload has', () => runJob(showJob(PLAIN, {}, unread(MAX_PAYLOAD_BYTES + 1)))],
    ['The pages would have', () => runJob(showJob(sparse, {}, zeros(MAX_PAYLOAD_BYTES)))],
    [
      'The pages would have',
      () => runJob({ ...showJob(sparse, {}, zeros(400_000)), kind: 'write', format: 'csv' }),
    ],
    ['The file has', () => read(PLAIN, unread(MAX_PAGE_BYTES + 1))],
  ])('says: %s too many bytes', async (subject, run) => {
    const { refusal } = await run();
    expect(refusal).toMatchObject({ code: 'too-large', message: expect.stringContaining(subject) });
  });

  test('names the cause when a file cannot be read', async () => {
    const input = new Blob(['gone']);
    input.arrayBuffer = () => Promise.reject(new DOMException('', 'NotReadableError'));
    expect((await runJob(showJob(PLAIN, {}, input))).refusal?.message).toContain('cannot be read');
  });
});
