import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { type Browser, chromium } from 'playwright-core';

export function launchChromium(): Promise<Browser> {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const executablePath = folders.map((folder) => join(folder, 'chromium')).find(existsSync);
  if (!executablePath) throw new Error('No chromium on PATH. On Debian: apt-get install chromium');
  // Text with no colour fringes makes smaller screenshots.
  const args = ['--disable-gpu', '--disable-quic', '--disable-lcd-text'];
  return chromium.launch({ executablePath, args });
}
