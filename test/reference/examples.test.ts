// Reads the examples from the text of docs/format.md, and checks them with the product and with
// the reference decoder.
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { createCodec, type Options } from '../../server/codec/index.js';
import { POLYNOMIALS } from './bch.js';
import { type Edge, edgesOf } from './checks.js';
import { whitening, whiteningWord } from './code.js';
import { bytesOf, type Page, pagesOf, valueOf, width } from './conventions.js';
import { counter } from './counts.js';
import { hashesOf, labelOf } from './framings.js';
import { measuredCode, parityPagesOf, referenceDecode, tracePages } from './index.js';
import { linesOf } from './lines.js';
import { match } from './matching.js';
import { flipWeights, nameOf, parametersOf } from './parameters.js';
import { ratingOf } from './parity-pages.js';
import { psi, rankedWords } from './ranking.js';
import { constantsOf, encoderOf, steer } from './schemes/rc-steer.js';
import { imaginedRows, reservedInSubarrays, sourceOf } from './schemes/subarray-fill.js';

const text = readFileSync(new URL('../../docs/format.md', import.meta.url), 'utf8');

function present<Value>(value: Value | undefined, what: string): Value {
  if (value === undefined) throw new Error(`There is no ${what}`);
  return value;
}

const optionsOf = (query: string) => Object.fromEntries(new URLSearchParams(query)) as Options;

/** What the page prints under a heading. */
function section(heading: string) {
  const body = present(text.split(`### ${heading}\n`).at(1), heading).split('\n#')[0];
  const lines = body.replaceAll(/\n +/g, ' ').split('\n');
  /** The rest of the line that has `label` in its first column. */
  const printed = (label: string) =>
    present(
      lines.find((line) => line.startsWith(label.padEnd(11))),
      label,
    ).slice(11);
  const packed = (label: string) => printed(label).replaceAll(' ', '');
  return {
    prose: lines.join(' '),
    printed,
    packed,
    number: (label: string) => Number(printed(label)),
    bytes: (label: string) => new Uint8Array(Buffer.from(packed(label), 'hex')),
    bits: (label: string) => [...packed(label)].map(Number),
    /** The rows of its table, from the heading on. */
    table: lines
      .filter((line) => /^\| (?!-)/.test(line))
      .map((line) =>
        line
          .replaceAll('`', '')
          .split('|')
          .slice(1, -1)
          .map((cell) => cell.trim()),
      ),
  };
}

/** An example of one page. */
function example(heading: string) {
  const printed = section(heading);
  const options = optionsOf(printed.printed('options'));
  const code = present(measuredCode(String(options.scheme), options), `code for ${heading}`);
  const stored = printed.bytes('bytes');
  const drawn = (rows: Page) =>
    rows
      .flatMap((row, i) => row.map((cell, j) => (code.isOpen(i, j) ? cell : `[${cell}]`)))
      .join('');

  async function expectPayload(payload: Uint8Array): Promise<void> {
    expect((await createCodec(options)).encode(payload)).toEqual(stored);
    expect((await referenceDecode(options, stored)).payload).toEqual(payload);
  }

  const [page] = pagesOf(stored, code);
  return { ...printed, options, code, stored, page, drawn, expectPayload };
}

const ascii = (characters: string) => new TextEncoder().encode(characters);

const spellPair = ([a, b]: Edge) => `(${a}, ${b})`;
const spellEdges = (edges: Edge[]) =>
  `${edges.slice(0, 4).map(spellPair).join(', ')} and ${spellPair(edges[4])}`;

describe('the examples in docs/format.md', () => {
  it('give the first output of the whitening', () => {
    expect(text).toContain(`\`0x${whiteningWord(0, 0).toString(16).toUpperCase()}\``);
  });

  it('name codes', () => {
    const rows = section("The code's name").table.slice(1);
    expect(rows).toHaveLength(5);
    for (const [query, name] of rows) {
      expect(nameOf(name.split(' ')[0], parametersOf(optionsOf(query)))).toBe(name);
    }
  });

  it('list the polynomials', () => {
    const [degrees, polynomials] = section('The BCH code').table.map((row) => row.slice(1));
    const listed = degrees.map((f, x) => [f, Number(polynomials[x])]);
    expect(listed).toEqual(Object.entries(POLYNOMIALS));
  });

  it('follow a message from its page to its frame', async () => {
    const { code, stored, page, bytes, expectPayload } = example('A frame');
    await expectPayload(ascii('Hi'));
    expect(bytesOf(code.read(page).stream)).toEqual(bytes('stream'));
    expect(bytesOf(whitening(0, code.k))).toEqual(bytes('whitening'));
    expect(bytesOf(tracePages(code, stored)[0].payload)).toEqual(bytes('frame'));
  });

  it('follow a sector from its data to its page', async () => {
    const { code, stored, printed, number, bytes, expectPayload } = example('A sector');
    await expectPayload(ascii('hi'));
    expect(nameOf(code.scheme, code)).toBe(printed('name'));
    expect(labelOf(2, 5)).toEqual(bytes('label'));
    expect(hashesOf(code, ascii('hi'), bytes('label'))).toEqual({
      key: BigInt(printed('key')),
      content: BigInt(printed('content')),
      checksum: number('checksum'),
    });
    expect(bytesOf(tracePages(code, stored)[0].payload)).toEqual(bytes('sector'));
  });

  it('rank a word both ways, and match a word', () => {
    const { bits, table } = section('A rank and a matching');
    const rows = [
      ['ranked word', Math.floor, rankedWords(13).rankOf(bits('word'), 13)],
      ['Ψ', Math.ceil, psi(40, 13).rankOf(bits('word'))],
    ] as const;
    expect(table.slice(1)).toEqual(
      rows.map(([use, round, rank]) => {
        const { M, E } = counter(13, round)(40, 13);
        return [use, M, E, rank.length, valueOf(rank)].map(String);
      }),
    );
    expect(match(bits('unmatched'))).toEqual(bits('matched'));
  });

  it.each([
    ['`rc-fill` with plain words', 'gives'],
    ['`rc-fill` with ranked words', 'gives'],
    ['A page with parity', 'gives'],
    ['`subarray-fill` with parity', 'source'],
    ['`rc-steer` with a spread', 'gives'],
    ['`rc-steer` with exact weights', 'gives'],
  ])('follow a seeded page to its payload: %s', async (heading, label) => {
    const { options, code, stored, page, drawn, expectPayload, ...printed } = example(heading);
    const inBits = options.framing === 'bits';
    await expectPayload(inBits ? ascii(printed.packed('payload')) : printed.bytes('payload'));
    expect(code.k).toBe(printed.number('k'));
    expect(drawn(page)).toBe(printed.packed('cells'));
    expect(label === 'source' ? sourceOf(code, page) : code.read(page).stream).toEqual(
      printed.bits(label),
    );
    expect(tracePages(code, stored)[0].seed).toBe(printed.number('seed'));
  });

  it('narrow the limits of columns', () => {
    const { code, bits } = example('`rc-fill` with ranked words');
    expect(linesOf(code)?.columns.map(({ high }) => high)).toEqual(bits('highs'));
  });

  it('lay out a codeword, and repair it', async () => {
    const { options, code, stored, page, bits, bytes } = example('A page with parity');
    expect(code.codewords?.bitsOf(page.flat(), 0)).toEqual([...bits('body'), ...bits('parity')]);
    const sites = page.flatMap((row, i) => row.filter((_, j) => !code.isOpen(i, j)));
    expect(sites).toEqual(bits('sites'));
    const counts = { correctedCells: 1, worstCodeword: 1 };
    expect(code.codewords?.repair(pagesOf(bytes('flipped'), code)[0])).toEqual({ page, ...counts });
    const codec = await createCodec(options);
    expect(codec.repairDetailed(bytes('flipped'))).toEqual({ pages: stored, ...counts });
  });

  it('imagine the rows above a page', () => {
    const { code, bits, packed, drawn } = example('`subarray-fill` with parity');
    expect(reservedInSubarrays(code)).toEqual(bits('q(a)'));
    expect(drawn(imaginedRows(code))).toBe(packed('above'));
  });

  it.each(['`rc-steer` with a spread', '`rc-steer` with exact weights'])(
    'divide the interval: %s',
    (heading) => {
      const { code, number, bits, table } = example(heading);
      const lines = present(linesOf(code), 'limits');
      for (const [name, value] of Object.entries(constantsOf(lines))) {
        expect(number(name)).toBe(value);
      }
      const encoder = encoderOf(bits('gives'));
      const steps: string[][] = [];
      const end = steer(lines, {
        ...encoder,
        cell(step) {
          const { i, j, chance, usual, pull, range, split } = step;
          const row = [`(${i}, ${j})`, chance, usual, pull, range, split, encoder.offset()];
          steps.push(row.map((each) => String(each).replace('-', '−')));
          return encoder.cell(step);
        },
      });
      expect(table.slice(1)).toHaveLength(6);
      for (const row of table.slice(1)) expect(steps).toContainEqual(row);
      expect(end && end.read - width(end.range)).toBe(number('holds'));
    },
  );

  it('draw edges', () => {
    const edges = edgesOf(32, 11);
    expect(section('The checks').prose).toContain(
      `${spellEdges(edges[0])}, and block 31 has ${spellEdges(edges[31])}`,
    );
  });

  it('place slots', () => {
    const rows = section('Slots').table.filter(([query]) => query.includes('='));
    expect(rows).toHaveLength(8);
    for (const [query, ...printed] of rows) {
      const { slots } = parityPagesOf(optionsOf(query));
      const places = [slots[100], slots[slots.length - 1]].map(spellPair);
      expect([slots.length.toLocaleString('en'), ...places]).toEqual(printed);
    }
  });

  it('follow a sector to its parity pages', async () => {
    const { options, stored, bytes, prose } = example('A sector with parity pages');
    const pages = (await createCodec(options)).encode(ascii('hi'));
    expect([...pages.subarray(0, 64)]).toEqual([...stored, ...bytes('parity')]);
    const parityPages = parityPagesOf(options);
    expect(bytesOf(parityPages.parityBits(bytes('parity')).slice(0, 128))).toEqual(bytes('block'));
    expect(parityPages.correct(pages, 1)).toMatchObject({ isSettled: true, correctedCells: 0 });
    const q = parityPages.inSector(1);
    const { K, nb, mb } = parityPages.codewordsOf(1, q);
    expect(prose).toContain(
      `K = ${K} and nb = ${nb}. With X = ${parityPages.slots.length} it needs ${q} parity pages, ` +
        `so mb = ${mb}, rated for ${ratingOf(nb, mb)} flips. ` +
        `Data block 0 has the edges ${spellEdges(edgesOf(nb, mb)[0])}.`,
    );
  });

  it('turn `ber` into `correct`', () => {
    const { printed, table } = section('Values of `ber`');
    const w = flipWeights('1e-3', 16n);
    expect([w[1], w.indexOf(0n)]).toEqual([BigInt(printed('w(1)')), 14]);
    const [[, ...rates], ...rows] = table;
    expect(rows).toHaveLength(3);
    for (const [n, ...values] of rows) {
      expect(rates.map((ber) => String(parametersOf({ n, p: 1, ber }).correct))).toEqual(values);
    }
  });
});
