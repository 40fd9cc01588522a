// "Ranking" in docs/format.md.
import {
  type Bits,
  damagedIf,
  fieldOf,
  length,
  range,
  valueOf,
  weight,
  width,
} from './conventions.js';
import { C, CHUNK, type Counter, counter, lastChunk } from './counts.js';

/** The chunk values of each weight in rising order, and each value's place among them. */
const VALUES: number[][] = range(CHUNK + 1).map(() => []);
const INDEX = range(2 ** CHUNK).map(
  (value) => VALUES[value.toString(2).replaceAll('0', '').length].push(value) - 1,
);

/** The rank's bits below E, and the `top` that the rest come from. */
function climb(count: Counter, slack: number, w: number, word: Bits): { low: Bits; top: number } {
  const low: Bits = [];
  let top = 0;
  let budget = w - weight(word);
  damagedIf(budget < 0 || budget > slack, 'A word is outside its weights');
  for (let cells = 0; cells < word.length;) {
    const chunk = word.slice(cells, cells + CHUNK);
    const [r, v] = [chunk.length, weight(chunk)];
    const Ev = count(cells, budget).E;
    cells += r;
    budget += v;
    const { E, start } = count(cells, budget);
    low.push(...fieldOf(top, E - Ev));
    top = Math.floor(top / 2 ** (E - Ev)) * C(r, v) + INDEX[valueOf(chunk)] + start[v];
  }
  return { low, top };
}

/** Ranked words with one slack. */
export function rankedWords(slack: number) {
  const count = counter(slack, Math.floor);
  return {
    rankBits: (c: number, w: number): number => count(c, w).E + length(count(c, w).M) - 1,
    rankOf(word: Bits, w: number): Bits {
      const { low, top } = climb(count, slack, w, word);
      const { M } = count(word.length, w);
      const t = length(M) - 1;
      const field = ((BigInt(top) << BigInt(t)) + BigInt(M - 1)) / BigInt(M);
      return [...low, ...fieldOf(Number(field), t)];
    },
  };
}

export type Psi = ReturnType<typeof psi>;

/** Ψ for words of c cells, with budget and slack w. */
export function psi(c: number, w: number) {
  const count = counter(w, Math.ceil);
  const whole = count(c, w);
  return {
    rankBits: whole.E + width(whole.M),
    rankOf(word: Bits): Bits {
      const { low, top } = climb(count, w, w, word);
      return [...low, ...fieldOf(top, width(whole.M))];
    },
    wordOf(rank: Bits): Bits {
      const word: Bits = [];
      let top = valueOf(rank.slice(whole.E));
      let budget = w;
      for (let cells = c; cells > 0; cells -= lastChunk(cells)) {
        const r = lastChunk(cells);
        const { M, E, start } = count(cells, budget);
        damagedIf(top >= M, 'A rank has no word');
        const v = start.findLastIndex((each) => each <= top);
        word.unshift(...fieldOf(VALUES[v][(top - start[v]) % C(r, v)], r));
        const Ev = count(cells - r, budget - v).E;
        const field = valueOf(rank.slice(Ev, Math.min(E, Ev + 31)));
        top = Math.floor((top - start[v]) / C(r, v)) * 2 ** (E - Ev) + field;
        budget -= v;
      }
      return word;
    },
  };
}
