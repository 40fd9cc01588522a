import { execFile } from 'node:child_process';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import type { Load, Run } from './load.js';

const SCRIPT = fileURLToPath(new URL('wrk.lua', import.meta.url));

/** wrk runs for whole seconds. */
export async function withWrk(load: Load): Promise<Run> {
  const { url, headers, body, responseBytes, connections, seconds } = load;
  const folder = await mkdtemp(join(tmpdir(), 'evengrid-wrk-'));
  try {
    const file = join(folder, 'body');
    await writeFile(file, body);
    const flags = ['-t1', `-c${connections}`, `-d${Math.ceil(seconds)}s`, '-T30s', '-s', SCRIPT];
    const words = [...flags, url, '--', file, String(responseBytes), headers['content-type'] ?? ''];
    // The key stays off the command line, which other users can read.
    const env = { PATH: process.env.PATH, AUTHORIZATION: headers.authorization };
    const { stdout } = await promisify(execFile)('wrk', words, { env });
    const summary = stdout.slice(stdout.lastIndexOf('\n'));
    const { wrong, failed, ...run } = JSON.parse(summary) as Run &
      Record<'wrong' | 'failed', number>;
    if (wrong) throw new Error(`${wrong} answers from ${url} had the wrong status or length.`);
    if (failed) throw new Error(`${failed} requests to ${url} failed or timed out.`);
    return run;
  } finally {
    await rm(folder, { recursive: true });
  }
}
