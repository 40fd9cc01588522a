import { createRequire } from 'node:module';
import { Command } from 'commander';
import { decode, encode, plan, verify } from './actions.js';
import { printable } from './failures.js';
import { addParameters, formatOption } from './flags.js';
import { serve } from './serve.js';

const { version, description } = createRequire(import.meta.url)('../../package.json') as {
  version: string;
  description: string;
};

const EXAMPLES = {
  encode: [
    'evengrid encode --n 64 --p 1/4 report.pdf -o report.pages',
    'evengrid encode --n 256 --epsilon 0.05 report.pdf -o report.pbm',
    'echo hello | evengrid encode --n 16 --weight 8 --format text',
  ],
  decode: [
    'evengrid decode --n 64 --p 1/4 report.pages -o report.pdf',
    'evengrid decode --n 256 --epsilon 0.05 report.pbm | sha256sum',
  ],
  verify: [
    'evengrid verify --n 64 --p 1/4 report.pages',
    'evengrid verify --n 256 --epsilon 0.05 --json report.pbm',
  ],
  plan: ['evengrid plan --n 256 --epsilon 0.05', 'evengrid plan --n 128 --m 8 --p 1/4 --json'],
  serve: ['evengrid serve --port 8080'],
};

const EXIT_CODES = 'The exit code is 0 for success, 1 for bad data and 2 for bad usage.';

export function buildProgram(): Command {
  const program = new Command('evengrid')
    .description(`${description}.`)
    .version(version)
    .exitOverride()
    .configureOutput({ outputError: (text, write) => write(printable(text)) })
    .showHelpAfterError('Add --help for the flags and examples.')
    .addHelpText('after', examples(Object.values(EXAMPLES).flatMap((lines) => lines.slice(0, 1))))
    .addHelpText('after', `\n${EXIT_CODES}`);
  const command = (name: keyof typeof EXAMPLES, summary: string) =>
    program.command(name).description(summary).addHelpText('after', examples(EXAMPLES[name]));

  addParameters(command('encode', 'turn a payload into pages'))
    .argument('[file]', 'the payload (default: standard input)')
    .option('-o, --output <file>', 'where the pages go (default: standard output)')
    .addOption(formatOption())
    .action(encode);

  addParameters(command('decode', 'turn pages back into their payload'))
    .argument('[file]', 'the pages (default: standard input)')
    .option('-o, --output <file>', 'where the payload goes (default: standard output)')
    .addOption(formatOption())
    .action(decode);

  addParameters(command('verify', 'check any pages against the limits'))
    .argument('[file]', 'the pages (default: standard input)')
    .addOption(formatOption())
    .option('--json', 'print the verdict as JSON')
    .action(verify);

  addParameters(command('plan', 'show what each scheme carries for these limits'))
    .option('--json', 'print the plan as JSON')
    .action(plan);

  command('serve', 'run the HTTP service and its playground')
    .option('--port <number>', 'overrides PORT (default: 3000)')
    .option('--host <address>', 'overrides HOST (default: 127.0.0.1)')
    .option('--workers <count>', 'overrides WORKERS')
    .option('--log-level <level>', 'overrides LOG_LEVEL')
    .action(serve);

  return program;
}

function examples(lines: string[]): string {
  return ['\nExamples:', ...lines].join('\n  ');
}
