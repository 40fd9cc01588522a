// How often a unit fails on a medium that flips cells independently: as predicted, and in trials.

import { createCodec, type Options, plan } from '../../server/codec/index.js';
import { countLost, exactFlips, noise, SECTOR } from './trials.js';

const SIDE = 256;
const PAGE = { n: SIDE, epsilon: '0.1', scheme: 'rc-fill', framing: 'blocks' } as const;

/** A trial goes on until this many units have failed, which gives its result to about a fifth. */
const FAILURES = 30;
/** The most sectors that are tried at one number of flips. */
const MAX_SECTORS = 3000;

export interface Curve {
  name: string;
  /** The share of units that should fail at a raw error rate. */
  predict: (rate: number) => number;
  /** Below this share, the prediction is extrapolated. */
  knownDownTo: number;
  measured: { rate: number; share: number }[];
}

/** Weighs the chance of failing at each number of flips with the binomial chance of that number. */
function fold(failsAt: (flips: number) => number, cells: number, rate: number): number {
  let logChance = cells * Math.log1p(-rate);
  let sum = 0;
  for (let flips = 1; flips <= cells; flips++) {
    logChance += Math.log(((cells - flips + 1) * rate) / (flips * (1 - rate)));
    if (logChance > -100) sum += Math.exp(logChance) * failsAt(flips);
  }
  return Math.min(sum, 1);
}

/** Finds by bisection the raw rate at which a share of the units should fail. */
export function rateFor(share: number, predict: Curve['predict']): number {
  let [low, high] = [1e-30, 0.5];
  while (high / low > 1.0001) {
    const middle = Math.sqrt(low * high);
    if (predict(middle) < share) low = middle;
    else high = middle;
  }
  return low;
}

/** Tries independent flips at the raw rates where these shares of the units should fail. */
async function measure(options: Options, predict: Curve['predict'], shares: number[]) {
  const measured: Curve['measured'] = [];
  for (const [seed, share] of shares.entries()) {
    const rate = rateFor(share, predict);
    const trials = { units: (10 * FAILURES) / share, maxLost: FAILURES, seed };
    const { units, lost } = await countLost(options, noise(rate), trials);
    measured.push({ rate, share: lost / units });
  }
  return measured;
}

/** Parity inside the page fails exactly when some codeword has more than `correct` flips. */
export async function curveInCells(ber: string | undefined): Promise<Curve> {
  const options = { ...PAGE, ber };
  const { correct = 0, codewords = 1 } = (await plan(options)).correction ?? {};
  const predict = (rate: number) => {
    const chance = fold((flips) => Number(flips > correct), SIDE ** 2 / codewords, rate);
    return -Math.expm1(codewords * Math.log1p(-chance));
  };
  return {
    name: ber ? `ber=${ber} (correct=${correct})` : 'No parity',
    predict,
    knownDownTo: 0,
    measured: await measure(options, predict, [0.9, 0.3, 0.1, 0.01, 0.001]),
  };
}

/**
 * Parity pages have no such rule, so failures are counted at fixed numbers of flips, from where every
 * sector fails down to where none is seen to. The prediction assumes that none fails below that.
 */
export async function curveOfParityPages(ber: string): Promise<Curve> {
  const options = { ...SECTOR, ber };
  const { unit, rows, columns } = await createCodec(options);
  const cells = unit.pages * rows * columns;
  const shareAt = async (flips: number, most: number) => {
    const trials = { units: most, maxLost: FAILURES, seed: flips };
    const { units, lost } = await countLost(options, exactFlips(flips), trials);
    return lost / units;
  };
  let top = Math.ceil(cells * Number(ber));
  while ((await shareAt(top, FAILURES)) < 1) top = Math.ceil(1.05 * top);
  const step = Math.ceil(Math.sqrt(top) / 2);
  const shares = [1];
  while (shares.at(-1)) shares.push(await shareAt(top - step * shares.length, MAX_SECTORS));
  const failsAt = (flips: number) => {
    const place = Math.max(0, (top - flips) / step);
    const [above = 0, below = 0] = shares.slice(Math.floor(place));
    // Between two counts, the share falls by a steady factor, or in a line if it falls to none.
    return below ? above * (below / above) ** (place % 1) : above * (1 - (place % 1));
  };
  const predict = (rate: number) => fold(failsAt, cells, rate);
  return {
    name: `ber=${ber} (${unit.pages} pages)`,
    predict,
    knownDownTo: 1 / MAX_SECTORS,
    measured: await measure(options, predict, [0.9, 0.3, 0.1, 0.01]),
  };
}
