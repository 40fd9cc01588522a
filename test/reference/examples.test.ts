import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { createCodec } from '../../server/codec/index.js';
import { whitening, whiteningWord } from './code.js';
import { bytesOf, pagesOf, valueOf } from './conventions.js';
import { counter } from './counts.js';
import { referenceCodes, referenceDecode, tracePages } from './index.js';
import { match } from './matching.js';
import { psi, rankedWords } from './ranking.js';

const page = readFileSync(new URL('../../docs/format.md', import.meta.url), 'utf8');
const lines = page.slice(page.indexOf('## Worked examples')).split('\n');

/** The rest of the line of the examples that starts with `label`. */
function printed(label: string): string {
  const line = lines.find((each) => each.startsWith(`${label} `));
  if (!line) throw new Error(`No example has a line "${label}"`);
  return line.slice(label.length).replaceAll(' ', '');
}

const bytes = (label: string) => new Uint8Array(Buffer.from(printed(label), 'hex'));
const cells = (label: string) => [...printed(label)].map(Number);

describe('the examples in docs/format.md', () => {
  it('give the first whitening word', () => {
    expect(page).toContain(`\`0x${whiteningWord(0, 0).toString(16).toUpperCase()}\``);
  });

  it('follow a message from its page to its frame', async () => {
    const options = { n: 13, p: '1/2', scheme: 'rc-flip' } as const;
    const [code] = await referenceCodes(options);
    const message = new TextEncoder().encode('Hi');
    expect((await createCodec(options)).encode(message)).toEqual(bytes('page'));
    expect(bytesOf(code.read(pagesOf(bytes('page'), 13)[0]).stream)).toEqual(bytes('stream'));
    expect(bytesOf(whitening(0, code.k))).toEqual(bytes('whitening'));
    expect(bytesOf(tracePages(code, bytes('page'))[0].payload)).toEqual(bytes('frame'));
    expect((await referenceDecode(options, bytes('page'))).payload).toEqual(message);
  });

  it('rank a word both ways', () => {
    const word = cells('word');
    for (const [label, round, rank] of [
      ['| ranked word', Math.floor, rankedWords(13).rankOf(word, 13)],
      ['| Ψ', Math.ceil, psi(40, 13).rankOf(word)],
    ] as const) {
      const { M, E } = counter(13, round)(40, 13);
      expect(printed(label)).toBe(`|${M}|${E}|${rank.length}|${valueOf(rank)}|`);
    }
  });

  it('match a word', () => {
    expect(match(cells('unmatched'))).toEqual(cells('matched'));
  });
});
