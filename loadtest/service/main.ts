// `npm run loadtest`: starts the servers of a contest, loads each in turn, and prints a table.

import { randomBytes } from 'node:crypto';
import { Command, InvalidArgumentError, Option } from 'commander';
import { type Contest, CONTESTS, deployment, withDefaults } from './contests.js';
import { runController } from './controller.js';
import { type Client, DRIVERS } from './drivers/index.js';
import { type Figures, measure, post, type Route, type Target } from './measure.js';
import { readBack, readConductances } from './medium.js';
import { describeSize, queryOf, type Scenario, TYPICAL } from './scenarios.js';
import { heading, LEGEND, missesTarget, row } from './table.js';

interface Flags {
  compare: keyof typeof CONTESTS;
  defaults?: boolean;
  controller?: boolean;
  only?: string;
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
  const pages = await post(service, 'encode', scenario.query, payload);
  const { query, readings } = scenario;
  const read = readings ? readConductances(pages, query) : readBack(pages, query).pages;
  if (readings && !payload.equals(await post(service, 'decode', queryOf(scenario), read))) {
    throw new Error(`Readings at ${query} changed the payload.`);
  }
  const body = route === 'encode' ? payload : read;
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

function openContest(url: string | undefined, flags: Flags): Contest | Promise<Contest> {
  if (url) {
    const contest = deployment(url, process.env.API_KEY);
    return flags.defaults ? { ...contest, scenarios: TYPICAL } : contest;
  }
  return flags.defaults || flags.controller ? withDefaults() : CONTESTS[flags.compare]();
}

async function runScenarios({ targets, scenarios }: Contest, flags: Flags): Promise<void> {
  const chosen = scenarios.filter((scenario) => {
    return `${describeSize(scenario.payloadBytes)} ${queryOf(scenario)}`.includes(flags.only ?? '');
  });
  if (chosen.length === 0) throw new Error(`No size or query holds "${flags.only}".`);
  console.log(LEGEND);
  for (const scenario of chosen) {
    const client = flags.client ?? scenario.client;
    const routes: Route[] = scenario.readings ? ['decode'] : ['encode', 'decode'];
    for (const route of routes) {
      await compare(targets, route, { ...scenario, client }, flags);
    }
  }
}

async function loadtest(url: string | undefined, flags: Flags): Promise<void> {
  const contest = await openContest(url, flags);
  if (flags.controller)
    await runController(contest.targets[0] as Target, flags.seconds, flags.only);
  else await runScenarios(contest, flags);
  for (const target of contest.targets) await target.stop?.();
}

const defaults = new Option(
  '--defaults',
  'the service alone, with its default settings, on three kinds of pages with each kind of parity, and on readings',
).conflicts('compare');

const controller = new Option(
  '--controller',
  'the same service under a controller that reads and writes sectors on a noisy medium',
).conflicts(['compare', 'defaults', 'client', 'rounds', 'strict']);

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
    .addOption(defaults)
    .addOption(controller)
    .option('--only <text>', 'the requests whose size or query holds this, such as "4 KiB"')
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
