import { once } from 'node:events';
import { createServer, request } from 'node:http';
import type { AddressInfo } from 'node:net';
import { pipeline } from 'node:stream';
import { expect, onTestFinished, test } from 'vitest';
import { launchChromium } from '../browser/chromium.js';
import { serviceForCheck } from '../support/client.js';

const PREFIX = '/some/where';

async function behindPrefix(url: string): Promise<string> {
  const proxy = createServer((asked, answer) => {
    if (!asked.url?.startsWith(`${PREFIX}/`)) return void answer.writeHead(404).end();
    const { method, headers } = asked;
    const forwarded = request(
      url + asked.url.slice(PREFIX.length),
      { method, headers },
      (reply) => {
        reply.pipe(answer.writeHead(Number(reply.statusCode), reply.headers));
      },
    );
    pipeline(asked, forwarded, (error) => error && answer.destroy());
  });
  onTestFinished(() => proxy.close().closeAllConnections());
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  return `http://127.0.0.1:${(proxy.address() as AddressInfo).port}${PREFIX}`;
}

test.each(['/docs', '/docs/'])('%s runs its example behind a path prefix', async (path) => {
  const base = await behindPrefix((await serviceForCheck()).service.url);
  const browser = await launchChromium();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  const faults: string[] = [];
  page.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
  page.on(
    'request',
    (each) => /^http/.test(each.url()) && !each.url().startsWith(base) && faults.push(each.url()),
  );

  await page.goto(base + path);
  await page.getByText('Turn pages back into their payload').click();
  expect(await page.locator('.servers select').isVisible()).toBe(false);
  await page.getByRole('button', { name: 'Try it out' }).click();
  const answer = page.waitForResponse(/\/decode\?/);
  await page.getByRole('button', { name: 'Execute' }).click();

  expect(await (await answer).json()).toEqual({ data: btoa('hello') });
  expect(faults).toEqual([]);
});
