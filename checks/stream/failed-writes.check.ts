import { describe, expect, it } from 'vitest';
import { Folder } from '../../test/cli/command.js';
import {
  type Command,
  COMMANDS,
  expectFault,
  expectFullDevice,
  FAULTS,
  PLACES,
} from '../../test/cli/failed-writes.js';

const keysOf = <Table extends object>(table: Table) => Object.keys(table) as (keyof Table)[];

describe.each(keysOf(COMMANDS))('%s', { timeout: 60_000 }, (command: Command) => {
  it.each(['>', '-o'] as const)('fails on %s /dev/full', (how) => expectFullDevice(command, how));

  describe.each(keysOf(FAULTS))('meets %s', (fault) => {
    it.each(keysOf(PLACES))('at its %s chunk', (place) => expectFault(command, fault, place));
  });
});

describe.each(['plan -n 8 -p 1/2', 'verify -n 8 -p 1/2 page', '--help', '--version'])(
  '%s',
  (line) => {
    it.each([
      [`evengrid ${line} > /dev/full`, 1, /^evengrid: .*no space left on device\.\n$/],
      [`ulimit -f 0; evengrid ${line} > out`, 1, /^evengrid: .*file too large\.\n$/],
      [`evengrid ${line} | true`, 0, /^$/],
    ])('%s exits with %i', async (script, code, message) => {
      const stderr = expect.stringMatching(message);
      expect(await new Folder({ page: new Uint8Array(8) }).shell(script)).toMatchObject({
        code,
        stderr,
      });
    });
  },
);
