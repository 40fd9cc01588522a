import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { runInNewContext } from 'node:vm';
import { build } from 'esbuild';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { randomBytes } from '../../test/support/payloads.js';
import { startService } from '../../test/cli/service.js';
import { codeBlocks } from '../../test/docs/code-blocks.js';
import { IMPORT_LOGGER, ROUND_TRIP, TYPED_USE, WEB_ROUND_TRIP } from './programs.js';

const README = fs.readFileSync('README.md', 'utf8');
const INSTALL_FLAGS = ['--no-audit', '--no-fund', '--prefer-offline'];
const scratch = fs.mkdtempSync(join(tmpdir(), 'evengrid-package-'));
const payload = randomBytes(100_000);
afterAll(() => fs.rmSync(scratch, { recursive: true, force: true }));

function run(cwd: string, program: string, ...parameters: string[]): string {
  return execFileSync(program, parameters, { cwd, encoding: 'utf8', stdio: 'pipe' });
}

function folderWith(files: Record<string, string>): string {
  const folder = fs.mkdtempSync(join(scratch, 'user-'));
  for (const [name, content] of Object.entries({ data: payload, ...files })) {
    fs.writeFileSync(join(folder, name), content);
  }
  return folder;
}

function expectPayload(folder: string, name: string): void {
  expect(fs.readFileSync(join(folder, name)).compare(payload)).toBe(0);
}

// Every source is the last commit, so that nothing untracked can make up for a missing file.
const clone = join(scratch, 'clone');
const builtAt = () => fs.statSync(join(clone, 'dist/cli/main.js')).mtimeMs;

beforeAll(() => {
  run('.', 'git', 'clone', '--quiet', '.', clone);
  run(clone, 'npm', 'ci', '--engine-strict', ...INSTALL_FLAGS);
});

it("the README's npx samples do not build again, and leave nothing to commit or to pack", () => {
  const samples = codeBlocks(README, 'sh').filter((script) => script.startsWith('npx evengrid'));
  expect(samples).not.toEqual([]);
  const packed = () => run(clone, 'npm', 'pack', '--dry-run', '--json', '--ignore-scripts');
  const before = { builtAt: builtAt(), packed: packed() };
  const script = [`export npm_config_cache='${join(scratch, 'cache')}'`, ...samples].join('\n');
  run(clone, 'bash', '-eo', 'pipefail', '-c', script);
  expect({ builtAt: builtAt(), packed: packed() }).toEqual(before);
  expect(run(clone, 'git', 'status', '--porcelain')).toBe('');
});

it('the library and the command work when installed from the path of a clone', () => {
  const app = folderWith({ 'package.json': '{ "type": "module" }', 'round-trip.js': ROUND_TRIP });
  run(app, 'npm', 'install', ...INSTALL_FLAGS, clone);
  run(app, 'node', 'round-trip.js');
  expectPayload(app, 'from-library');
  expect(run(app, 'node_modules/.bin/evengrid', '--version')).toMatch(/^\d+\.\d+\.\d+\n$/);
});

const SOURCES = {
  'npm pack': () =>
    join(clone, run(clone, 'npm', 'pack', '--silent').trim().split('\n').at(-1) ?? ''),
  'a git URL': () => `git+${pathToFileURL('.')}#${run('.', 'git', 'rev-parse', 'HEAD').trim()}`,
};

describe.each(Object.entries(SOURCES))('installed from %s', (_name, source) => {
  let app: string;
  const bundle = (contents: string, options: object) =>
    build({ stdin: { contents, resolveDir: app }, bundle: true, write: false, ...options }).then(
      ({ outputFiles }) => outputFiles?.[0]?.text ?? '',
    );

  beforeAll(() => {
    app = folderWith({
      'package.json': '{ "private": true, "type": "module" }',
      'round-trip.js': ROUND_TRIP,
      'logger.js': IMPORT_LOGGER,
      'typed.ts': TYPED_USE,
    });
    run(app, 'npm', 'install', ...INSTALL_FLAGS, source());
  });

  it('the README names the packages that ask for a later Node than 20', () => {
    const query = ':attr(engines, [node]):not(:semver(20.19.2, :attr(engines, [node]), satisfies))';
    const found: { name: string }[] = JSON.parse(run(app, 'npm', 'query', query));
    const [, stated = ''] = /npm warns that (.*?) ask for/s.exec(README) ?? [];
    const names = Array.from(stated.matchAll(/`(.+?)`/g), ([, name]) => name);
    expect(new Set(found.map(({ name }) => name))).toEqual(new Set(names));
  });

  it('the library round-trips a file', () => {
    run(app, 'node', 'round-trip.js');
    expectPayload(app, 'from-library');
  });

  it('the command round-trips a file', () => {
    const evengrid = (line: string) => run(app, 'node_modules/.bin/evengrid', ...line.split(' '));
    evengrid('encode --n 64 --p 1/4 data -o pages');
    evengrid('decode --n 64 --p 1/4 pages -o from-command');
    expectPayload(app, 'from-command');
  });

  it('the service starts, with its playground, docs and workers', async () => {
    const { url } = await startService(join(app, 'node_modules/.bin/evengrid'));
    for (const path of ['/', '/docs', '/openapi.json']) {
      expect((await fetch(url + path)).status, path).toBe(200);
    }
    const request = { method: 'POST', body: new Uint8Array(payload) };
    expect((await fetch(`${url}/encode?n=64&p=1/4`, request)).status).toBe(200);
  });

  it('the library imports no server code and no module of Node', () => {
    const log = run(
      app,
      'node',
      '--no-warnings',
      '--loader',
      './logger.js',
      '-e',
      "import('evengrid')",
    );
    const loaded = log.trim().split('\n');
    expect(loaded).toContainEqual(expect.stringContaining('evengrid/dist/codec/index.js'));
    expect(loaded.filter((url) => !/\/(evengrid\/dist\/codec|lru-cache)\//.test(url))).toEqual([]);
  });

  it.each(['nodenext', 'preserve'])(
    "the types resolve under module=%s, without Node's",
    (module) => {
      const flags = `--strict --noEmit --target es2022 --module ${module} typed.ts`;
      expect(run(app, resolve('node_modules/.bin/tsc'), ...flags.split(' '))).toBe('');
    },
  );

  it('an esbuild bundle round-trips a file, far from node_modules', async () => {
    const alone = folderWith({
      'bundle.mjs': await bundle(ROUND_TRIP, { platform: 'node', format: 'esm' }),
    });
    run(alone, 'node', 'bundle.mjs');
    expectPayload(alone, 'from-library');
  });

  it('a bundle for browsers round-trips with only the globals of the web', async () => {
    const script = await bundle(WEB_ROUND_TRIP, { platform: 'browser', minify: true });
    const web = {
      TextEncoder,
      TextDecoder,
      atob,
      crypto,
      structuredClone,
      performance,
      AbortController,
    };
    const decoded = await runInNewContext(`${script}; roundTrip(payload)`, { ...web, payload });
    expect(Buffer.compare(payload, decoded)).toBe(0);
  });
});
