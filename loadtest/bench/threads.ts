// What a second thread gains the command. It needs a build, and two idle processors.

import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { devNull, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { createCodec } from '../../server/codec/index.js';
import { label, table, targetCell, whole } from './report.js';
import { bestTime } from './timing.js';

const COMMAND = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));
const OPTIONS = { n: 128, m: 8, p: '1/4' };
const FLAGS = ['-n', '128', '-m', '8', '-p', '1/4'];
const SIZES_MIB = [0, 16, 128];
const RUNS = 3;
/** The target: two threads are this many times as fast as one. */
const SPEED_UP = 1.4;

function milliseconds(action: string, file: string, threadCount: number): number {
  const args = [COMMAND, action, ...FLAGS, '--threads', String(threadCount), file, '-o', devNull];
  return 1000 * bestTime(() => execFileSync(process.execPath, args), 0, RUNS);
}

export async function threads(): Promise<void> {
  const title = `Milliseconds for the whole command at ${label(OPTIONS)}, from a file.`;
  const print = table(title, 'Payload', 'One thread', 'Two threads', 'Speed-up', 'Target');
  const codec = await createCodec(OPTIONS);
  const folder = mkdtempSync(join(tmpdir(), 'evengrid-'));
  const file = join(folder, 'input');
  try {
    for (const mib of SIZES_MIB) {
      const payload = randomBytes(mib << 20);
      for (const action of ['encode', 'decode']) {
        writeFileSync(file, action === 'encode' ? payload : codec.encode(payload));
        const [one, two] = [milliseconds(action, file, 1), milliseconds(action, file, 2)];
        const target = mib ? targetCell(String(SPEED_UP), one / two >= SPEED_UP) : '';
        print(`${action} ${mib} MiB`, whole(one), whole(two), (one / two).toFixed(2), target);
      }
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}
