// Sends parity pages through their rated noise, and fails if any unit is lost. Each unit here is one
// codeword. An argument such as 0.01 runs that share of the trials.

import type { Options } from '../../server/codec/index.js';
import {
  countLost,
  type Damage,
  deadLine,
  noise,
  oneWayNoise,
  SECTOR,
  type Trials,
} from './trials.js';

const BALANCED = { ...SECTOR, p: undefined, epsilon: 0 };
const MESSAGE = { ...SECTOR, framing: 'frames', sector: undefined } as const;
const sectors = (units: number): Trials => ({ units, batch: 50 });

const RUNS: [name: string, Options, ber: number, (rate: number) => Damage, Trials][] = [
  ['4 KiB sector', SECTOR, 1e-3, noise, sectors(1_000_000)],
  ['4 KiB sector', SECTOR, 1e-2, noise, sectors(300_000)],
  ['4 KiB sector', SECTOR, 2e-2, noise, sectors(100_000)],
  ['One-page message', MESSAGE, 1e-2, noise, { units: 100_000, bytes: 300 }],
  ['Sector at epsilon=0', BALANCED, 1e-2, noise, sectors(100_000)],
  ['Only zeros flip', SECTOR, 1e-2, (rate) => oneWayNoise(rate, 0), sectors(20_000)],
  ['Only ones flip', SECTOR, 1e-2, (rate) => oneWayNoise(rate, 1), sectors(20_000)],
  ['A line stuck at 1', SECTOR, 1e-3, (rate) => deadLine(rate, 'one page'), { units: 20_000 }],
  ['A line stuck at 1', SECTOR, 1e-2, (rate) => deadLine(rate, 'one page'), { units: 20_000 }],
];

const share = Number(process.argv[2] ?? 1);
if (!(share > 0)) throw new Error('The argument is a share of the trials, such as 0.01.');
for (const [seed, [name, options, ber, damageAt, trials]] of RUNS.entries()) {
  const start = performance.now();
  const scaled = { ...trials, seed, units: share * trials.units };
  const { units, lost } = await countLost({ ...options, ber }, damageAt(ber), scaled);
  const seconds = Math.round((performance.now() - start) / 1000);
  console.log(`${name}, ber=${ber.toExponential()}: ${lost} lost of ${units}, in ${seconds} s`);
  if (lost) process.exitCode = 1;
}
