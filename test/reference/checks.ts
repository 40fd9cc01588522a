// "The checks" in docs/format.md, and a plain decoder for them.
import { whiteningWord } from './code.js';
import { range } from './conventions.js';

export type Edge = [row: number, shift: number];

const MAX_ROUNDS = 40;

const mod128 = (x: number) => ((x % 128) + 128) % 128;

/** The edges of each data block, and then of each parity block. */
export function edgesOf(nb: number, mb: number): Edge[][] {
  const parity = range(mb).map((i): Edge[] => {
    const rows = i ? [i - 1, i] : [0, Math.floor(mb / 2), mb - 1];
    return rows.map((row, x) => [row, i || x === 1 ? 0 : 1]);
  });
  let output = 0;
  const draw = (c: number) => Number(whiteningWord(0, output++) % 2n ** 32n) % c;

  let pool: number[] = [];
  function drawRows(): number[] {
    const rows: number[] = [];
    while (rows.length < 5) {
      if (pool.length === 0) pool = range(mb);
      let place = draw(pool.length);
      while (rows.includes(pool[place])) place = (place + 1) % pool.length;
      rows.push(pool[place]);
      pool[place] = pool[pool.length - 1];
      pool.pop();
    }
    return rows;
  }

  const taken = new Set<number>();
  const pairOf = ([r, s]: Edge, [r2, s2]: Edge) => (r * mb + r2) * 128 + mod128(s - s2);
  function take(edges: Edge[]): Edge[] {
    for (const a of edges) for (const b of edges) if (a !== b) taken.add(pairOf(a, b));
    return edges;
  }

  function drawShifts(rows: number[], tries = 1): Edge[] {
    const edges: Edge[] = [];
    for (const r of rows) {
      const start = draw(128);
      const isFree = (s: number) => edges.every((e) => s !== e[1] && !taken.has(pairOf([r, s], e)));
      const step = range(128).find((x) => isFree(mod128(start + x)));
      if (step === undefined && tries < 16) return drawShifts(rows, tries + 1);
      edges.push([r, mod128(start + (step ?? 0))]);
    }
    return edges;
  }

  take(parity[0]);
  return [...range(nb).map(() => take(drawShifts(drawRows()))), ...parity];
}

/** The bits of each check. Bit z of block b is number 128·b + z. */
export function checksOf(nb: number, mb: number): number[][] {
  const checks = range(128 * mb).map((): number[] => []);
  edgesOf(nb, mb).forEach((edges, block) => {
    for (const [r, s] of edges) {
      for (let z = 0; z < 128; z++) checks[128 * r + z].push(128 * block + mod128(z + s));
    }
  });
  return checks;
}

/**
 * Min-sum, a check at a time. A belief is positive for 0 and negative for 1. It changes the beliefs,
 * and returns whether they then satisfy every check.
 */
export function settle(checks: number[][], beliefs: Float64Array): boolean {
  const holds = (bits: number[]) => bits.filter((bit) => beliefs[bit] < 0).length % 2 === 0;
  const messages = checks.map((bits) => new Float64Array(bits.length));
  for (let round = 0; round < MAX_ROUNDS; round++) {
    if (checks.every(holds)) return true;
    checks.forEach((bits, check) => {
      const sent = messages[check];
      let [least, second, sign] = [Infinity, Infinity, 1];
      bits.forEach((bit, x) => {
        const belief = (beliefs[bit] -= sent[x]);
        second = Math.min(second, Math.max(least, Math.abs(belief)));
        least = Math.min(least, Math.abs(belief));
        if (belief < 0) sign = -sign;
      });
      bits.forEach((bit, x) => {
        const others = Math.abs(beliefs[bit]) === least ? second : least;
        sent[x] = 0.75 * others * (beliefs[bit] < 0 ? -sign : sign);
        beliefs[bit] += sent[x];
      });
    });
  }
  return false;
}
