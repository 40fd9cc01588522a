import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { availableCpus } from '../../server/http/cpus.js';
import { STATUSES } from '../../server/http/problems.js';
import { readSettings, SETTINGS } from '../../server/http/settings.js';

describe('settings', () => {
  it('have defaults, and ignore the rest of the environment', () => {
    const settings = readSettings({ WORKERS: '3', HOME: '/home/node' });
    expect(Object.keys(settings).sort()).toEqual(Object.keys(SETTINGS).sort());
    expect(settings).toMatchObject({ PORT: 3000, HOST: '127.0.0.1', WORKERS: 3, API_KEYS: [] });
    expect(settings.MAX_BODY_BYTES).toBe(64 << 20);
  });

  it.each([
    ['PORT', '65536'],
    ['PORT', ''],
    ['PORT', '0x50'],
    ['WORKERS', '0'],
    ['WORKERS', 'Infinity'],
    ['MAX_BODY_BYTES', '64M'],
    ['LOG_LEVEL', 'loud'],
    ['HOST', ''],
    ['API_KEYS', ''],
    ['API_KEYS', 'a,,b'],
  ])('refuse %s=%s by name', (name, value) => {
    expect(() => readSettings({ [name]: value })).toThrow(new RegExp(`^${name} must be`));
  });

  it('do not repeat a bad key', () => {
    expect(() => readSettings({ API_KEYS: 'top secret' })).toThrow(/^(?!.*secret)API_KEYS/);
  });

  it('are in the manual, as is every error', () => {
    const [operations, api] = ['operations', 'api'].map((name) => {
      return readFileSync(new URL(`../../docs/${name}.md`, import.meta.url), 'utf8');
    });
    for (const name of Object.keys(SETTINGS)) expect(operations).toContain(`\`${name}\``);
    for (const code of Object.keys(STATUSES)) expect(operations + api).toContain(`\`${code}\``);
  });
});

describe('the count of CPUs on a host with 64', () => {
  const V1 = { 'cpu/cpu.cfs_period_us': '100000\n' };

  it.each<[number, string, Record<string, string>]>([
    [64, '', {}],
    [64, '0::/', { 'cpu.max': 'max 100000\n' }],
    [2, '0::/', { 'cpu.max': '150000 100000\n' }],
    [1, '0::/', { 'cpu.max': '10000 100000\n' }],
    [3, '0::/pod/app', { 'pod/cpu.max': '300000 100000\n', 'pod/app/cpu.max': 'max 100000\n' }],
    [4, '3:cpuset:/\n2:cpu,cpuacct:/docker/1', { ...V1, 'cpu/cpu.cfs_quota_us': '400000\n' }],
    [64, '1:cpu:/', { ...V1, 'cpu/cpu.cfs_quota_us': '-1\n' }],
  ])('is %i in the group %j with %j', (expected, membership, files) => {
    const root = mkdtempSync(join(tmpdir(), 'evengrid-cgroup-'));
    onTestFinished(() => rmSync(root, { recursive: true }));
    const write = (path: string, text: string) => {
      mkdirSync(dirname(join(root, path)), { recursive: true });
      writeFileSync(join(root, path), text);
    };
    write('proc/self/cgroup', `${membership}\n`);
    for (const [path, text] of Object.entries(files)) write(`sys/fs/cgroup/${path}`, text);
    expect(availableCpus(root, 64)).toBe(expected);
  });
});
