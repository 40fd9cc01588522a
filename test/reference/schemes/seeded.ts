// "The seeded schemes" in docs/format.md: what they share, and `rc-transitions`.
import { type Layout, type Scheme, type Setting, whiteningWord } from '../code.js';
import { type Bits, type Page, width } from '../conventions.js';
import { tail } from '../tail.js';

/** Takes the next bits of a trial's stream. */
export type Take = (size: number) => Bits;

export const leadOf = ({ R, C }: Setting): number => width(R) + width(C) + 2;

export function seeded(setting: Setting, k: number, streamOf: (page: Page) => Bits): Layout {
  return { k, lead: leadOf(setting), seeded: true, read: (page) => ({ stream: streamOf(page) }) };
}

/** The stream of trial s, which has no end. */
export function trialStream(s: number): Take {
  let next = 0;
  let digits = '';
  return (size) => {
    const bits: Bits = [];
    for (; bits.length < size; next++) {
      if (next % 64 === 0)
        digits = whiteningWord(s, next / 64)
          .toString(2)
          .padStart(64, '0');
      bits.push(Number(digits[63 - (next % 64)]));
    }
    return bits;
  };
}

/** k, or 0 if too many trials fail. A trial gives its count, or nothing if it fails. */
export function sizeByTrials(setting: Setting, trial: (take: Take) => number | undefined): number {
  const counts: number[] = [];
  for (let s = 1; s <= 64 && counts.length < 16; s++) {
    const count = trial(trialStream(s));
    if (count !== undefined) counts.push(count);
  }
  return counts.length < 16 ? 0 : Math.min(...counts) - leadOf(setting);
}

export const rcTransitions: Scheme = (setting) => {
  const { R, C, min: t, isOpen, openCells } = setting;
  const fits = (size: number, lines: number) => tail(size - 1, t - 1, 8 * lines, 3) <= size - 1;
  if (t > 0 && !(fits(C, R) && fits(R, C))) return;
  return seeded(setting, openCells - leadOf(setting), (page) =>
    page.flatMap((row, i) => row.filter((_, j) => isOpen(i, j))),
  );
};
