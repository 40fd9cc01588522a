// Real files through the real service, by curl. CORPUS names a folder of them.

import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { listSchemes } from '../../server/codec/index.js';
import { assertWithinLimits, type Rules } from '../../test/support/checker.js';
import { type Service, startService } from '../support/service.js';

const folder = process.env.CORPUS ?? 'docs';

const LIMITS = [
  'n=64&p=1/4',
  'n=100&p=0.29',
  'n=256&epsilon=0.05',
  'n=255&epsilon=0.1',
  'n=128&epsilon=0',
  'n=1200&p=1/4',
  'n=4096&epsilon=0.01',
];

const QUERIES = [
  ...LIMITS,
  ...LIMITS.map(
    (limits) => `${limits}&scheme=rc-${limits.includes('&p=') ? 'bounded' : 'balanced'}-swap`,
  ),
  ...listSchemes().map(
    ({ id, example }) => `${new URLSearchParams(example as never)}&scheme=${id}`,
  ),
];

let service: Service;
beforeAll(async () => {
  service = await startService();
});
afterAll(() => service.stop());

function curl(route: string, query: string, input: Buffer): Buffer {
  const args = ['-fsS', '--data-binary', '@-', `${service.url}/${route}?${query}`];
  return execFileSync('curl', args, { input, maxBuffer: 1 << 30 });
}

describe.each(readdirSync(folder))('%s', (name) => {
  it.each(QUERIES)('keeps the limits and comes back at %s', (query) => {
    const file = readFileSync(join(folder, name));
    const pages = curl('encode', query, file);
    assertWithinLimits(pages, Object.fromEntries(new URLSearchParams(query)) as unknown as Rules);
    expect(curl('decode', query, pages).equals(file)).toBe(true);
  });
});
