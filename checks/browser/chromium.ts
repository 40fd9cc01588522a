import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { type Browser, chromium } from 'playwright-core';

export function launchChromium(): Promise<Browser> {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const executablePath = folders.map((folder) => join(folder, 'chromium')).find(existsSync);
  if (!executablePath) throw new Error('No chromium on PATH. On Debian: apt-get install chromium');
  const args = ['--disable-gpu', '--disable-quic'];
  return chromium.launch({ executablePath, args });
}
