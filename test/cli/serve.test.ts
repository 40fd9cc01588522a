import { expect, it } from 'vitest';
import { randomBytes } from '../support/payloads.js';
import { Folder } from './command.js';
import { startService } from './service.js';

const TYPES = {
  bytes: 'application/octet-stream',
  text: 'text/plain',
  pbm: 'image/x-portable-bitmap',
};

it('serves, trades pages with the command in every format, and stops on SIGTERM', async () => {
  const { url, child, result } = await startService();
  const payload = randomBytes(40_000);
  const folder = new Folder();
  const post = async (route: string, body: Uint8Array, headers: Record<string, string>) => {
    const request = { method: 'POST', body: new Uint8Array(body), headers };
    const response = await fetch(`${url}/${route}?n=60&p=1/4`, request);
    expect(response.status).toBe(200);
    return Buffer.from(await response.arrayBuffer());
  };

  for (const [format, type] of Object.entries(TYPES)) {
    const flags = `--n 60 --p 1/4 --format ${format}`;
    const fromService = await post('encode', payload, { accept: type });
    const fromCommand = (await folder.run(`encode ${flags}`, payload)).bytes;
    expect(fromCommand.compare(fromService)).toBe(0);
    expect((await folder.run(`decode ${flags}`, fromService)).bytes.compare(payload)).toBe(0);
    expect((await post('decode', fromCommand, { 'content-type': type })).compare(payload)).toBe(0);
  }

  child.kill('SIGTERM');
  expect(await result).toMatchObject({ code: 0 });
});

it('refuses a bad setting as bad usage', async () => {
  const { code, stderr } = await new Folder().run('serve --port eighty');
  expect({ code, stderr }).toEqual({ code: 2, stderr: expect.stringContaining('PORT') });
});
