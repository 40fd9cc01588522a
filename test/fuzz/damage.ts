// What a medium or a careless copy does to the pages of a message.
import type { Random } from './random.js';

export interface Scene {
  random: Random;
  n: number;
  /** The pages of a full frame. */
  framePages: number;
  /** The pages of another message in the same code. */
  other: Uint8Array[];
}

/** Changes the list in place, and replaces any page that it alters with a copy. */
type Damage = (pages: Uint8Array[], scene: Scene) => void;

/** A run of one page, of any pages, or of one whole frame. */
function randomRun(count: number, { random, framePages }: Scene): [start: number, end: number] {
  if (count > framePages && random.oneIn(2)) {
    const start = framePages * random.below(Math.ceil(count / framePages));
    return [start, Math.min(count, start + framePages)];
  }
  const start = random.edgy(0, count - 1);
  return [start, random.oneIn(2) ? start + 1 : random.edgy(start + 1, count)];
}

function alterRun(pages: Uint8Array[], scene: Scene, alter: (page: Uint8Array) => void): void {
  const [start, end] = randomRun(pages.length, scene);
  for (let index = start; index < end; index++)
    alter((pages[index] = new Uint8Array(pages[index])));
}

function stuck(line: 'row' | 'column'): Damage {
  return (pages, scene) => {
    const { random, n } = scene;
    const [place, value] = [random.edgy(0, n - 1), random.below(2)];
    alterRun(pages, scene, (page) => {
      for (let along = 0; along < n; along++) {
        const [i, j] = line === 'row' ? [place, along] : [along, place];
        const [at, mask] = [i * Math.ceil(n / 8) + (j >> 3), 128 >> (j & 7)];
        page[at] = value ? page[at] | mask : page[at] & ~mask;
      }
    });
  };
}

function replace(pages: Uint8Array[], start: number, end: number, run: Uint8Array[]): void {
  for (const page of run.concat(pages.splice(start).slice(end - start))) pages.push(page);
}

export const DAMAGES = {
  'flipped bits'(pages, { random, n }) {
    for (let left = random.pick([1, 1, 2, 8]); left > 0; left--) {
      const [index, i, j] = [random.below(pages.length), random.below(n), random.below(n)];
      pages[index] = new Uint8Array(pages[index]);
      pages[index][i * Math.ceil(n / 8) + (j >> 3)] ^= 128 >> (j & 7);
    }
  },
  'a stuck row': stuck('row'),
  'a stuck column': stuck('column'),
  'erased pages'(pages, scene) {
    const value = scene.random.pick([0, 255]);
    alterRun(pages, scene, (page) => page.fill(value));
  },
  'dropped pages'(pages, scene) {
    replace(pages, ...randomRun(pages.length, scene), []);
  },
  'repeated pages'(pages, scene) {
    const [start, end] = randomRun(pages.length, scene);
    const at = scene.random.pick([end, pages.length]);
    replace(pages, at, at, pages.slice(start, end));
  },
  'reordered pages'(pages, scene) {
    const [start, end] = randomRun(pages.length, scene);
    const run = pages.splice(start, end - start);
    const at = scene.random.pick([Math.min(end, pages.length), scene.random.edgy(0, pages.length)]);
    replace(pages, at, at, run);
  },
  'spliced pages'(pages, scene) {
    const { random, other } = scene;
    const [start, end] = randomRun(Math.min(pages.length, other.length), scene);
    // In the same place, as a torn write that ends or starts there, or between two pages.
    const [from, to, run] = random.pick<[number, number, Uint8Array[]]>([
      [start, end, other.slice(start, end)],
      [0, end, other.slice(0, end)],
      [start, pages.length, other.slice(start)],
      [end, end, other.slice(start, end)],
    ]);
    replace(pages, from, to, run);
  },
  'surplus pages'(pages, { random }) {
    pages.push(new Uint8Array(pages[0].length).fill(random.pick([0, 255])));
  },
} satisfies Record<string, Damage>;

export type DamageName = keyof typeof DAMAGES;
export const DAMAGE_NAMES = Object.keys(DAMAGES) as DamageName[];
