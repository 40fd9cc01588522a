// "The seeded schemes" in docs/format.md.
import type { Layout, Scheme, Shape } from '../code.js';
import { type Bits, type Page, range, reader, sum, width } from '../conventions.js';
import { rankedWords } from '../ranking.js';
import { tail } from '../tail.js';

const leadOf = (n: number) => 2 * width(n) + 2;

function seeded(n: number, k: number, streamOf: (page: Page) => Bits): Layout {
  return { k, lead: leadOf(n), seeded: true, read: (page) => ({ stream: streamOf(page) }) };
}

export const rcTransitions: Scheme = ({ n, min: t }) => {
  if (t > 0 && tail(n - 1, t - 1, 8 * n, 3) > n - 1) return;
  return seeded(n, n * n - leadOf(n), (page) => page.flat());
};

/** The shortest prefix with so many ones or so many zeros, or the whole word. */
function prefixOf(word: Bits, ones: number, zeros: number): Bits {
  const seen = [0, 0];
  let cells = 0;
  while (cells < word.length && seen[1] !== ones && seen[0] !== zeros) seen[word[cells++]]++;
  return word.slice(0, cells);
}

export const rcFill: Scheme = ({ n, min, max }, given) => {
  if (!given) return;
  const half = Math.floor(n / 2);
  const plain = (max - min) ** 2 >= n && min <= half && half <= max;
  const words = rankedWords(max - min);
  return seeded(n, given.payloadBits, (page) => {
    const y = range(n).fill(0);
    return page.flatMap((row, i) => {
      const f = y.filter((ones) => min - ones >= n - i).length;
      const word = row.filter((_, j) => y[j] < max && min - y[j] < n - i);
      row.forEach((cell, j) => (y[j] += cell));
      return plain ? prefixOf(word, max - f, word.length - (min - f)) : words.rankOf(word, max - f);
    });
  });
};

function sourceOf(page: Page, { n, m, min, max }: Shape): Bits {
  const cell = (i: number, j: number) => (i >= 0 ? page[i][j] : min === 0 ? 0 : (i + j) & 1);
  const source: Bits = [];
  for (let i = 0; i < n; i++) {
    const reference = range(n).map((j) => (min === 0 ? 0 : cell(i - m, j)));
    // The weights of the subarrays whose bottom row is i, by their left column.
    const columns = range(n).map(
      (j) => reference[j] + sum(range(m - 1).map((x) => cell(i - 1 - x, j))),
    );
    const weights = range(n - m + 1).map((left) => sum(columns.slice(left, left + m)));
    for (let j = 0; j < n; j++) {
      const [first, last] = [Math.max(0, j - m + 1), Math.min(j, n - m)];
      const flip = reference[j] ? -1 : 1;
      const holding = weights.slice(first, last + 1);
      if (holding.every((each) => min <= each + flip && each + flip <= max))
        source.push(page[i][j]);
      for (let left = first; left <= last; left++) weights[left] += page[i][j] - reference[j];
    }
  }
  return source;
}

export const subarrayFill: Scheme = (shape, given) => {
  if (!given) return;
  const { payloadBits, sourceWeight = 0 } = given;
  const block = shape.n <= 64 ? 64 : 256;
  const words = rankedWords(sourceWeight);
  return seeded(shape.n, payloadBits, (page) => {
    const source = sourceOf(page, shape);
    if (sourceWeight === 0) return source;
    const take = reader(source);
    const blocks = range(Math.floor(source.length / block));
    return blocks.flatMap(() => words.rankOf(take(block), sourceWeight));
  });
};
