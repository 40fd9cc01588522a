import { execFile } from 'node:child_process';
import { copyFile, mkdir, mkdtemp, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { serviceForCheck } from '../support/client.js';

const ROOT = fileURLToPath(new URL('../../', import.meta.url));
const OFFLINE = { REDOCLY_TELEMETRY: 'off', REDOCLY_SUPPRESS_UPDATE_NOTICE: 'true' };

/** Runs a tool of the project, and returns all that it prints. */
async function run(tool: string, ...words: string[]): Promise<string> {
  const options = { cwd: ROOT, env: { ...process.env, ...OFFLINE } };
  const { stdout, stderr } = await promisify(execFile)(
    `node_modules/.bin/${tool}`,
    words,
    options,
  ).catch((error) => expect.fail(`${tool} failed: ${error.stdout}${error.stderr}`));
  return stdout + stderr;
}

test("the document passes Redocly's strict lint", async () => {
  expect(await run('redocly', 'lint', 'openapi/openapi.json')).toContain(
    'Your API description is valid',
  );
});

test('a client typed by openapi-typescript compiles and round-trips', async () => {
  const { service } = await serviceForCheck();
  // Inside the project, so that the client finds its packages.
  await mkdir(join(ROOT, 'build'), { recursive: true });
  const folder = await mkdtemp(join(ROOT, 'build/client-'));
  onTestFinished(() => rm(folder, { recursive: true }));
  const client = join(folder, 'client.ts');
  await copyFile(new URL('client.ts', import.meta.url), client);

  await run('openapi-typescript', 'openapi/openapi.json', '--output', join(folder, 'schema.ts'));
  await run('tsc', '--strict', '--skipLibCheck', '--noEmit', '--module', 'nodenext', client);
  expect(await run('tsx', client, service.url)).toContain('a typed round trip');
});
