import { Argument, Command } from 'commander';
import { cpus } from 'node:os';
import { loadKernels } from '../../server/codec/kernels/module.js';
import { CASES } from './cases.js';
import { crafted } from './crafted.js';
import { noise } from './noise.js';
import { planning } from './planning.js';
import { readings } from './readings.js';
import { label, misses } from './report.js';
import { defaults, type Run, sectors, sizes, throughput } from './throughput.js';
import { threads } from './threads.js';
import { tries } from './tries.js';

const SECTIONS: Record<string, (run: Run) => unknown> = {
  defaults,
  sectors,
  readings,
  throughput,
  sizes,
  crafted,
  tries,
  planning,
  noise,
  threads,
};

const command = new Command('npm run bench --')
  .description("Measures the library's encode, decode and plan on one core.")
  .addArgument(new Argument('[sections...]', 'all by default').choices(Object.keys(SECTIONS)))
  .option('--only <text>', 'only the rows whose label holds this text', '')
  .option('--seconds <number>', 'time spent on each figure', Number, 0.4)
  .option('--files <paths...>', 'real data to use instead of the default', [])
  .option('--strict', 'also fail if a figure misses its target')
  .parse();
const { only, seconds, files, strict } = command.opts<{
  only: string;
  seconds: number;
  files: string[];
  strict?: boolean;
}>();

await loadKernels();
console.log(`${cpus()[0]?.model ?? 'Unknown processor'}, Node ${process.version}`);
const wants = (text: string) => text.includes(only);
const cases = CASES.filter((options) => wants(label(options)));
for (const [name, section] of Object.entries(SECTIONS)) {
  if (command.args.length === 0 || command.args.includes(name))
    await section({ cases, wants, seconds, files });
}
if (strict && misses.length) process.exitCode = 1;
