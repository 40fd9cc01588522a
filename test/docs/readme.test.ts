import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { Folder } from '../cli/command.js';
import { startService } from '../cli/service.js';
import { codeBlocks } from './code-blocks.js';

const README = readFileSync('README.md', 'utf8');

test("the README's shell examples run", async () => {
  const { url } = await startService();
  // The other two lines are how this test itself is started, and how that service is.
  const scripts = codeBlocks(README, 'sh').filter((script) => !script.startsWith('npm ci'));
  expect(scripts).toHaveLength(2);
  for (const script of scripts) {
    const local = script.replaceAll('http://127.0.0.1:3000', url).replaceAll('npx ', '');
    const folder = new Folder({ 'README.md': README });
    const { code, stderr } = await folder.shell(local);
    expect(code, stderr).toBe(0);
    // Git ignores these names, and npm does not pack them, as it would any `readme.*`.
    expect(folder.list().filter((name) => !name.startsWith('sample.'))).toEqual(['README.md']);
  }
});

test("the README's library example prints what it says", async () => {
  const [program] = codeBlocks(README, 'js');
  const folder = new Folder({ 'example.mjs': program });
  mkdirSync(folder.path('node_modules'));
  symlinkSync(resolve('.'), folder.path('node_modules/evengrid'));
  expect(await folder.start('', 'example.mjs').result).toMatchObject({ stdout: 'hello\n' });
});

test('every link between the docs leads to a file, and to a heading in it', () => {
  const pages = readdirSync('docs').filter((name) => name.endsWith('.md'));
  const slug = (heading: string) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-');
  for (const page of [
    'README.md',
    'CONTRIBUTING.md',
    'CHANGELOG.md',
    ...pages.map((name) => `docs/${name}`),
  ]) {
    for (const [link, path, anchor] of readFileSync(page, 'utf8').matchAll(
      /]\((?!http)([^)#]*)#?([^)]*)\)/g,
    )) {
      const target = path ? resolve(dirname(page), path) : page;
      expect(existsSync(target), `${page}: ${link}`).toBe(true);
      if (!anchor) continue;
      const headings = readFileSync(target, 'utf8').matchAll(/^#+ (.*)/gm);
      expect(
        Array.from(headings, ([, text]) => slug(text)),
        page,
      ).toContain(anchor);
    }
  }
});
