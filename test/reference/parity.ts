// "Parity" in docs/format.md, from "Reserved cells" on. A cell's number is i·C + j.
import { type Bch, bchOf, findErrors } from './bch.js';
import { whitening } from './code.js';
import { type Bits, Damaged, damagedIf, type Page, range, reader, sum } from './conventions.js';
import { codewordsOf, type Parameters } from './parameters.js';

export interface Parity {
  bch: Bch;
  K: number;
  /** In reading order. */
  sites: number[];
  /** The other three cells of each square, with their site and whether they are its opposite. */
  copies: { cell: number; site: number; opposite: number }[];
}

export interface Corrections {
  correctedCells: number;
  worstCodeword: number;
}

type Reserved = Pick<Parity, 'sites' | 'copies'>;

function reserveInLines(parameters: Parameters, X: number): Reserved | undefined {
  const { kind, R, C, min, max, columnMin, columnMax } = parameters;
  const narrow = max - min < Math.ceil(X / R) || columnMax - columnMin < Math.ceil(X / C);
  const s = kind === 'lines' && narrow ? 2 : 1;
  const [D, A] = [Math.floor(R / s), Math.floor(C / s)];
  if (X >= D * A) return;
  const bands = range(D).flatMap((d) => range(Math.floor(X / D) + Number(d < X % D)).fill(d));
  const sites = bands.map((d, x) => s * d * C + s * (x % A));
  const copies = (s === 2 ? sites : []).flatMap((site) => [
    { cell: site + 1, site, opposite: 1 },
    { cell: site + C, site, opposite: 1 },
    { cell: site + C + 1, site, opposite: 0 },
  ]);
  return { sites, copies };
}

function reserveInSubarrays({ R, C, m, min, max }: Parameters, X: number): Reserved | undefined {
  const cellsOf = (x: number) => Math.ceil((R - (x % m)) / m);
  let Q = 0;
  for (let total = 0; total < X; Q++) total += cellsOf(Q);
  if (Q * m > (max - min) * C) return;
  const sites = range(Q).flatMap((x) =>
    range(cellsOf(x)).map((y) => (y * m + (x % m)) * C + Math.floor((x * C) / Q)),
  );
  return { sites, copies: [] };
}

/** Gives nothing where the parity does not fit. */
export function parityOf(parameters: Parameters): Parity | undefined {
  const { R, C, m, correct } = parameters;
  const K = codewordsOf(R, C);
  const bch = bchOf(8 * Math.ceil(C / 8) * Math.ceil(R / K), correct);
  const reserved = (m ? reserveInSubarrays : reserveInLines)(parameters, K * bch.P);
  reserved?.sites.sort((a, b) => a - b);
  return reserved && { bch, K, ...reserved };
}

const gcd = (a: number, b: number): number => (b === 0 ? a : gcd(b, a % b));

function listsOf({ K, sites, bch: { P } }: Parity, homeOf: (cell: number) => number): number[][] {
  const lists = range(K).map((codeword) => {
    const own = sites.filter((site) => homeOf(site) === codeword);
    const h = own.length;
    return own.filter((_, x) => Math.floor(((x + 1) * P) / h) > Math.floor((x * P) / h));
  });
  const listed = new Set(lists.flat());
  const take = reader(sites.filter((site) => !listed.has(site)));
  for (let turn = 0; turn < P; turn++) {
    for (const list of lists) if (list.length < P) list.push(...take(1));
  }
  return lists;
}

const NO_CELL = -1;

/** "The cells of a codeword", "Erased pages" and "Repair". */
export function codewordsIn({ R, C }: Parameters, parity: Parity) {
  const { K, bch, copies } = parity;
  let skew = Math.ceil((382 * K) / 1000);
  while (gcd(skew, K) > 1) skew++;
  const homeOf = (cell: number) => (Math.floor(cell / C) + skew * Math.floor((cell % C) / 8)) % K;
  const lists = listsOf(parity, homeOf);

  /** The codeword that each cell counts towards. */
  const owners = range(R * C).map(homeOf);
  lists.forEach((list, codeword) => list.forEach((site) => (owners[site] = codeword)));

  /** The cell that gives each bit of each codeword. */
  const places = lists.map((list) => [...range(bch.M).fill(NO_CELL), ...list]);
  const outside = new Set([...lists.flat(), ...copies.map(({ cell }) => cell)]);
  for (let cell = 0; cell < R * C; cell++) {
    const bit = 8 * Math.ceil(C / 8) * Math.floor(Math.floor(cell / C) / K) + (cell % C);
    if (!outside.has(cell)) places[homeOf(cell)][bit] = cell;
  }
  const mask = [...range(bch.M).fill(0), ...whitening(0, bch.P)];

  const bitsOf = (cells: Bits, codeword: number): Bits =>
    places[codeword].map((cell, bit) => (cell === NO_CELL ? 0 : cells[cell] ^ mask[bit]));

  /** For each codeword, how many of the cells that count towards it pass the test. */
  function tally(test: (cell: number) => boolean): number[] {
    const counts = range(K).fill(0);
    owners.forEach((codeword, cell) => (counts[codeword] += Number(test(cell))));
    return counts;
  }

  function isErased(page: Page, value: number, d = bch.t): boolean {
    const cells = page.flat();
    return tally((cell) => cells[cell] !== value).every((count) => count <= d);
  }

  function repair(page: Page): { page: Page } & Corrections {
    damagedIf(isErased(page, 0) || isErased(page, 1), 'The page is erased', 'erased');
    const stored = page.flat();
    const cells = [...stored];
    for (const codeword of range(K)) {
      const errors = findErrors(bitsOf(stored, codeword), bch)?.map((bit) => places[codeword][bit]);
      if (!errors || errors.includes(NO_CELL)) throw new Damaged('repair', 'No codeword is near');
      for (const cell of errors) cells[cell] ^= 1;
    }
    for (const { cell, site, opposite } of copies) cells[cell] = cells[site] ^ opposite;
    const changed = tally((cell) => cells[cell] !== stored[cell]);
    const worstCodeword = Math.max(...changed);
    damagedIf(worstCodeword > bch.t, 'Too many cells changed', 'repair');
    const take = reader(cells);
    return { page: range(R).map(() => take(C)), correctedCells: sum(changed), worstCodeword };
  }

  return { owners, bitsOf, isErased, repair };
}

export type Codewords = ReturnType<typeof codewordsIn>;
