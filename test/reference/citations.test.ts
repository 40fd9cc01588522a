import { readdirSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';

const root = new URL('../../', import.meta.url);
const read = (path: string) => readFileSync(new URL(path, root), 'utf8');
const plain = (name: string) => name.replaceAll('`', '');

it('finds in docs/format.md each section that a `Format (…)` comment names', () => {
  const headings = [...read('docs/format.md').matchAll(/^#+ (.*)$/gm)].map(([, name]) =>
    plain(name),
  );
  const citations = ['server', 'assembly']
    .flatMap((folder) =>
      readdirSync(new URL(folder, root), { recursive: true, encoding: 'utf8' })
        .filter((file) => file.endsWith('.ts'))
        .map((file) => `${folder}/${file}`),
    )
    .flatMap((path) =>
      [...read(path).matchAll(/(?:\/\/|\*|\.) Format(?: \(([^)]*)\)|:)/g)].map(([, name = '']) => ({
        path,
        name: plain(name),
      })),
    );
  expect(citations.length).toBeGreaterThan(50);
  expect(citations.filter(({ name }) => !headings.includes(name))).toEqual([]);
});
