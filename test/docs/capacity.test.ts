import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { capacityPages } from '../../scripts/capacity/pages.js';

test('the capacity page and its plot are current; if not, run `npm run capacity`', async () => {
  const pages = await capacityPages();
  for (const [path, contents] of Object.entries(pages))
    expect(readFileSync(path, 'utf8')).toBe(contents);
  // The paper's own figures at n = 64.
  expect(pages['docs/capacity.md']).toMatch(/\| +1,764 \(.*\| +3,016 \(/s);
});
