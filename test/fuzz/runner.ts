// The process that runs the cases which `main.ts` sends it.
import { inspect } from 'node:util';
import { useCheckedKernels } from '../support/checked.js';
import { Random } from './random.js';
import { damagedFrames, roundTrips, strangePages } from './targets/coding.js';
import { parameters } from './targets/parameters.js';
import { parityPages } from './targets/parity-pages.js';
import { readers } from './targets/readers.js';
import { readings } from './targets/readings.js';
import { http } from './targets/service.js';
import { damagedSectors, noise, salvage } from './targets/storage.js';
import { verifier } from './targets/verifier.js';

export interface Case {
  seed: number;
  index: number;
}

export type Report = { ready: true } | { doing: string } | { answer: string } | { fault: string };

const TARGETS = Object.entries({
  parameters,
  roundTrips,
  damagedFrames,
  damagedSectors,
  salvage,
  noise,
  parityPages,
  readings,
  strangePages,
  verifier,
  readers,
  http,
});

const report = (message: Report) => process.send?.(message);

async function run({ seed, index }: Case): Promise<void> {
  const [name, target] = TARGETS[index % TARGETS.length];
  const note = (facts: unknown) => {
    report({ doing: `${name} ${inspect(facts, { breakLength: Infinity })}` });
  };
  report({ doing: name });
  try {
    report({ answer: `${name}: ${await target(new Random(seed, index), note)}` });
  } catch (error) {
    report({ fault: inspect(error) });
  }
}

await useCheckedKernels(process.env.CHECKED_KERNELS);
process.on('message', run).on('disconnect', () => process.exit());
report({ ready: true });
