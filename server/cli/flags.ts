// The flags that the commands share. Each option of the library is a flag of the same name.

import { type Command, InvalidArgumentError, Option } from 'commander';
import type { Options } from '../codec/index.js';
import {
  OPTION_NAMES,
  type OptionName,
  OPTIONS,
  optionsFor,
  PAGE_FORMATS,
  READING_FORMATS,
  type ReadingFormat,
  type Parameters,
  parseParameters,
} from '../codec/internal.js';

const MAX_THREADS = 64;
const PLACEHOLDERS = { integer: ' <number>', ratio: ' <ratio>', choice: ' <name>', boolean: '' };

/** Every flag of the commands that take parameters. */
export interface Flags extends Options {
  format?: ReadingFormat;
  output?: string;
  json?: boolean;
  readings?: boolean;
  threads?: number;
}

function flagOf(name: OptionName): string {
  return `--${name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
}

/** Adds a flag for each parameter. The library checks the values, and refuses repeated ones. */
export function addParameters(command: Command): Command {
  for (const name of optionsFor(command.name())) {
    const { type, description } = OPTIONS[name];
    const short = name.length === 1 ? `-${name}, ` : '';
    const help = description.replace(/`(\w+)`/g, (_, word: string) => {
      return word in OPTIONS ? flagOf(word as OptionName) : word;
    });
    const option = new Option(`${short}${flagOf(name)}${PLACEHOLDERS[type]}`, help).helpGroup(
      'Parameters (a shape, and one of p, epsilon, weight and transitions):',
    );
    if (type !== 'boolean') {
      option.argParser<unknown>((value, earlier) =>
        earlier === undefined ? value : [earlier, value],
      );
    }
    command.addOption(option);
  }
  return command;
}

export function parametersOf(flags: Flags): Parameters {
  const options = Object.fromEntries(OPTION_NAMES.map((name) => [name, flags[name]]));
  // Messages write these as flags, since "rows and columns" could be mere words.
  const written: OptionName[] = ['n', 'rows', 'columns', 'sector', 'firstSector', 'readings'];
  return parseParameters(options, (name) => (written.includes(name) ? flagOf(name) : name));
}

export function formatOption(takesReadings = false): Option {
  const help = "the form of the pages; left out, their file's extension or content decides";
  return new Option('-f, --format <name>', help).choices(
    takesReadings ? READING_FORMATS : PAGE_FORMATS,
  );
}

export function threadsOption(): Option {
  const help = 'the most threads for a large input (default: up to 4 for a file, and 1 for a pipe)';
  return new Option('--threads <count>', help).argParser((text) => {
    const count = /^\d+$/.test(text) ? Number(text) : 0;
    if (count >= 1 && count <= MAX_THREADS) return count;
    throw new InvalidArgumentError(`It must be an integer from 1 to ${MAX_THREADS}.`);
  });
}
