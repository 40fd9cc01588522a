// The commands, their flags and their help.

import { createRequire } from 'node:module';
import { Command, CommanderError } from 'commander';
import { decode, encode, plan, repair, salvage, verify } from './actions.js';
import { printable, reportFailure } from './failures.js';
import { addParameters, formatOption, threadsOption } from './flags.js';
import { print } from './output.js';
import { serve } from './serve.js';
import { IS_FIRST_PROCESS, onInterrupt } from './signals.js';

const { version, description } = createRequire(import.meta.url)('../../package.json') as {
  version: string;
  description: string;
};

const EXAMPLES = {
  encode: [
    'evengrid encode --n 64 --p 1/4 report.pdf -o report.pages',
    'evengrid encode --n 256 --epsilon 0.05 report.pdf -o report.pbm',
    'evengrid encode --rows 128 --columns 64 --p 1/4 --ber 1e-3 report.pdf -o report.npy',
    'evengrid encode --n 64 --p 1/4 --ber 1e-2 --parity pages report.pdf -o report.pages',
    'echo hello | evengrid encode --n 16 --weight 8 --format text',
  ],
  decode: [
    'evengrid decode --n 64 --p 1/4 report.pages -o report.pdf',
    'evengrid decode --n 256 --epsilon 0.05 report.pbm | sha256sum',
    'evengrid decode --n 64 --p 1/4 --ber 1e-2 --parity pages --readings ohms.npy -o report.pdf',
  ],
  verify: [
    'evengrid verify --n 64 --p 1/4 report.pages',
    'evengrid verify --n 256 --epsilon 0.05 --json report.pbm',
  ],
  repair: ['evengrid repair --n 64 --p 1/4 --ber 1e-3 worn.pages -o fresh.pages'],
  salvage: ['evengrid salvage --n 64 --p 1/4 damaged.pages -o rest.pdf'],
  plan: ['evengrid plan --n 256 --epsilon 0.05', 'evengrid plan --n 128 --m 8 --p 1/4 --json'],
  serve: ['evengrid serve --port 8080'],
};

const EXIT_CODES = 'The exit code is 0 for success, 1 for bad data and 2 for bad usage.';

export async function runProgram(): Promise<void> {
  await parseAndRun().catch((error: unknown) => (process.exitCode = reportFailure(error)));
}

async function parseAndRun(): Promise<void> {
  let help = '';
  try {
    await buildProgram((text) => (help += text)).parseAsync();
  } catch (error) {
    if (!(error instanceof CommanderError) || error.exitCode !== 0) throw error;
    // Commander would not notice if it failed to write the help or the version.
    await print(help.trimEnd());
  }
}

function buildProgram(writeOut: (text: string) => void): Command {
  const program = new Command('evengrid')
    .description(`${description}.`)
    .version(version)
    .exitOverride()
    .hook('preAction', (_program, command) => {
      // The service has handlers of its own, which let its requests finish.
      if (IS_FIRST_PROCESS && command.name() !== 'serve') onInterrupt();
    })
    .configureOutput({ writeOut, outputError: (text, write) => write(printable(text)) })
    .showHelpAfterError('Add --help for the flags and examples.')
    .addHelpText('after', examples(Object.values(EXAMPLES).flatMap((lines) => lines.slice(0, 1))))
    .addHelpText('after', `\n${EXIT_CODES}`);
  const command = (name: keyof typeof EXAMPLES, summary: string) =>
    program.command(name).description(summary).addHelpText('after', examples(EXAMPLES[name]));

  addParameters(command('encode', 'turn a payload into pages'))
    .argument('[file]', 'the payload (default: standard input)')
    .option('-o, --output <file>', 'where the pages go (default: standard output)')
    .addOption(formatOption())
    .addOption(threadsOption())
    .action(encode);

  addParameters(command('decode', 'turn pages back into their payload'))
    .argument('[file]', 'the pages (default: standard input)')
    .option('-o, --output <file>', 'where the payload goes (default: standard output)')
    .addOption(formatOption(true))
    .addOption(threadsOption())
    .action(decode);

  addParameters(command('repair', 'correct flipped cells, and give the pages as they were written'))
    .argument('[file]', 'the pages (default: standard input)')
    .option('-o, --output <file>', 'where the repaired pages go (default: standard output)')
    .addOption(formatOption(true))
    .action(repair);

  addParameters(command('salvage', 'decode what is intact of damaged pages, and list what is lost'))
    .argument('[file]', 'the pages (default: standard input)')
    .option('-o, --output <file>', 'where the payload goes (default: standard output)')
    .addOption(formatOption(true))
    .action(salvage);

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
