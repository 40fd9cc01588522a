// "The swap tree" in docs/format.md.
import { type Bits, damagedIf, type Page, reader, sum, valueOf, width } from './conventions.js';

/** From column `left`: g groups of s columns, then the small side. */
interface Block {
  left: number;
  g: number;
  s: number;
}

function blocksOf(n: number): Block[] {
  const blocks: Block[] = [];
  const add = (left: number, c: number) => {
    if (c === 1) return;
    let s = 1;
    while (c % (2 * s) === 0 && 2 * s < c) s *= 2;
    blocks.push({ left, g: (c - s) / s, s });
  };
  add(0, n);
  // The loop also visits the blocks that it adds, which makes it breadth first.
  for (const { left, g, s } of blocks) {
    add(left, g * s);
    add(left + g * s, s);
  }
  return blocks;
}

/** The tree over the first r rows of n columns, with slack a. */
export function swapTree(n: number, r: number, a: number) {
  const step = Math.min(a + 1, 64);
  const W = Math.ceil(64 / step);
  const S = Math.floor(r / 64) * W + Math.ceil((r % 64) / step);
  const blocks = blocksOf(n);
  const prefixBits = ({ g, s }: Block) => width(g === 1 ? s * S : s * S + 1);

  function undo(page: Page, indices: Bits): void {
    const take = reader(indices);
    const swaps = blocks.map((block) => {
      return {
        ...block,
        group: valueOf(take(width(block.g))),
        x: valueOf(take(prefixBits(block))),
      };
    });
    for (const { left, g, s, group, x } of swaps.reverse()) {
      damagedIf(group >= g || x > s * S, 'A swap index is out of range');
      const y = x % S;
      const cells = Math.floor(x / S) * r + 64 * Math.floor(y / W) + step * (y % W);
      for (let cell = 0; cell < cells; cell++) {
        const row = page[cell % r];
        const j = left + Math.floor(cell / r);
        [row[j + group * s], row[j + g * s]] = [row[j + g * s], row[j + group * s]];
      }
    }
  }

  return { T: sum(blocks.map((block) => width(block.g) + prefixBits(block))), undo };
}
