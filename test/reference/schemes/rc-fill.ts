// "`rc-fill`" in docs/format.md.
import type { Scheme } from '../code.js';
import { type Bits, damagedIf, type Page, reader, weight } from '../conventions.js';
import { type Crossing, type Line, linesOf, spreadOf, walkRows } from '../lines.js';
import { rankedWords } from '../ranking.js';
import { seeded, sizeByTrials, type Take } from './seeded.js';

/** A row's word has c cells, and a weight from `least` to `most`. */
interface WordLimits {
  c: number;
  least: number;
  most: number;
}

/** One of the two ways in which a word stands for bits of the stream. */
interface Words {
  bitsOf(word: Bits, limits: WordLimits): Bits;
  wordOf(take: Take, limits: WordLimits): Bits;
}

/** Takes cells until they are the prefix that a plain word gives. */
function takePrefix(take: Take, { c, least, most }: WordLimits): Bits {
  const prefix: Bits = [];
  for (let ones = 0; prefix.length < c && ones < most && prefix.length - ones < c - least;) {
    const [cell] = take(1);
    prefix.push(cell);
    ones += cell;
  }
  return prefix;
}

const PLAIN: Words = {
  bitsOf(word, limits) {
    const ones = weight(word);
    damagedIf(ones < limits.least || ones > limits.most, 'A word is outside its weights');
    return takePrefix(reader(word), limits);
  },
  wordOf(take, limits) {
    const prefix = takePrefix(take, limits);
    const rest = weight(prefix) === limits.most ? 0 : 1;
    return prefix.concat(Array<number>(limits.c - prefix.length).fill(rest));
  },
};

const RANKED: Words = {
  bitsOf: (word, { least, most }) => rankedWords(most - least).rankOf(word, most),
  wordOf(take, { c, least, most }) {
    const words = rankedWords(most - least);
    return words.wordOf(take(words.rankBits(c, most)), c, most);
  },
};

const isFree = ({ forced }: Crossing) => forced === undefined;

function wordLimitsOf({ low, high }: Line, crossings: Crossing[]): WordLimits {
  const f = crossings.filter(({ forced }) => forced === 1).length;
  return { c: crossings.filter(isFree).length, least: low - f, most: high - f };
}

export const rcFill: Scheme = (setting, given) => {
  const lines = linesOf(setting);
  if (!lines) return;
  const plain = lines.rows.every((row) => {
    const half = Math.floor(row.cells / 2);
    return spreadOf(row) ** 2 >= setting.C && row.low <= half && half <= row.high;
  });
  const words = plain ? PLAIN : RANKED;

  const trial = (take: Take) => {
    let count = 0;
    const counting: Take = (size) => {
      count += size;
      return take(size);
    };
    const finished = walkRows(lines, (i, crossings) => {
      const word = words.wordOf(counting, wordLimitsOf(lines.rows[i], crossings));
      let next = 0;
      return crossings.map(({ forced }) => forced ?? word[next++]);
    });
    return finished ? count : undefined;
  };

  const streamOf = (page: Page) => {
    const stream: Bits = [];
    const finished = walkRows(lines, (i, crossings) => {
      const word = crossings.filter(isFree).map(({ j }) => page[i][j]);
      stream.push(...words.bitsOf(word, wordLimitsOf(lines.rows[i], crossings)));
      return crossings.map(({ j }) => page[i][j]);
    });
    damagedIf(!finished, 'The fill fails');
    return stream;
  };

  return seeded(setting, given?.payloadBits ?? sizeByTrials(setting, trial), streamOf);
};
