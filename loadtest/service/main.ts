import { randomBytes } from 'node:crypto';
import { Command, InvalidArgumentError, Option } from 'commander';
import { CONTESTS, deployment } from './contests.js';
import { type Client, DRIVERS } from './drivers/index.js';
import { type Figures, measure, post, type Route, type Target } from './measure.js';
import type { Scenario } from './scenarios.js';
import { heading, LEGEND, missesTarget, row } from './table.js';

interface Flags {
  compare: keyof typeof CONTESTS;
  seconds: number;
  rounds: number;
  client?: Client;
  strict?: boolean;
}

const WARM_UP_SECONDS = 3;

function positive(text: string): number {
  if (Number(text) > 0 && Number.isFinite(Number(text))) return Number(text);
  throw new InvalidArgumentError('It must be a number above 0.');
}

/** Loads the targets in turn, and prints the median round of each. */
async function compare(targets: Target[], route: Route, scenario: Scenario, flags: Flags) {
  const payload = randomBytes(scenario.payloadBytes);
  const service = targets.at(-1);
  const body =
    route === 'encode' ? payload : await post(service, 'encode', scenario.query, payload);
  const run = (target: Target, seconds: number) => measure(target, route, scenario, body, seconds);

  for (const target of targets) await run(target, Math.min(WARM_UP_SECONDS, flags.seconds));
  const entrants = targets.map((target) => ({ target, rounds: [] as Figures[] }));
  for (let round = 0; round < flags.rounds; round++) {
    for (const { target, rounds } of entrants) rounds.push(await run(target, flags.seconds));
  }

  console.log(heading(route, scenario));
  let baseline: Figures | undefined;
  for (const { target, rounds } of entrants) {
    rounds.sort((a, b) => a.requestsPerSecond - b.requestsPerSecond);
    const median = rounds[rounds.length >> 1] as Figures;
    console.log(row(target.name, scenario, median, baseline));
    if (flags.strict && baseline && missesTarget(scenario, median, baseline)) process.exitCode = 1;
    baseline ??= median;
  }
}

async function loadtest(url: string | undefined, flags: Flags): Promise<void> {
  const contest = url ? deployment(url, process.env.API_KEY) : await CONTESTS[flags.compare]();
  console.log(LEGEND);
  for (const scenario of contest.scenarios) {
    const client = flags.client ?? scenario.client;
    for (const route of ['encode', 'decode'] as const) {
      await compare(contest.targets, route, { ...scenario, client }, flags);
    }
  }
  for (const target of contest.targets) await target.stop?.();
}

const contest = new Option(
  '--compare <what>',
  'the service with a bare echo, LOG_LEVEL=info with warn, or two workers with one',
);

try {
  await new Command('npm run loadtest --')
    .description(
      'Loads the built service. Fails on an error, a wrong length or a wrong round trip.',
    )
    .argument('[url]', 'a running deployment to load instead, with its key in API_KEY')
    .addOption(contest.choices(Object.keys(CONTESTS)).default('echo'))
    .option('--seconds <number>', 'the length of a round', positive, 3)
    .option('--rounds <number>', 'rounds for each server, of which the median counts', positive, 3)
    .addOption(new Option('--client <name>', 'one for every size').choices(Object.keys(DRIVERS)))
    .option('--strict', 'also fail if a ratio misses its target')
    .action(loadtest)
    .parseAsync();
} catch (error) {
  const { message, cause } = error as Error;
  console.error(`loadtest: ${message}${cause instanceof Error ? ` (${cause.message})` : ''}`);
  process.exit(1);
}
