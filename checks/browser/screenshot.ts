// Remakes the README's picture. After a build: npx tsx checks/browser/screenshot.ts
// It needs netpbm, which makes the file smaller by giving it a palette.

import { execSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { startService } from '../support/service.js';
import { launchChromium } from './chromium.js';
import { Playground } from './playground.js';

const path = fileURLToPath(new URL('../../docs/playground.png', import.meta.url));

const browser = await launchChromium();
const service = await startService();
try {
  const page = await browser.newPage({ viewport: { width: 1280, height: 900 } });
  await page.goto(`${service.url}/?n=32&p=1/4&ber=1e-2&parity=pages&noise=340&analog=true`);
  await new Playground(page).settle();
  const height = await page.$eval('#pages', (card) => card.getBoundingClientRect().bottom + 10);
  const input = await page.screenshot({
    fullPage: true,
    clip: { x: 0, y: 0, width: 1280, height },
  });
  const shrink = 'pngtopnm | pnmquant -meanpixel -nofloyd 256 | pnmtopng -compression 9';
  writeFileSync(path, execSync(shrink, { input }));
} finally {
  await browser.close();
  await service.stop();
}
