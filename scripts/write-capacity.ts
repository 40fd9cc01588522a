import { writeFile } from 'node:fs/promises';
import { capacityPages } from './capacity/pages.js';

for (const [path, contents] of Object.entries(await capacityPages())) {
  await writeFile(new URL(`../${path}`, import.meta.url), contents);
}
