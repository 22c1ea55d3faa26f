// Debian's Chromium, driven by Playwright.
import fs from 'node:fs';
import { join } from 'node:path';
import { chromium } from 'playwright-core';

/** The first is the same engine without a browser's own windows, and takes far less processor time. */
const PROGRAMS = ['chromium-headless-shell', 'chromium'];

const FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

export const DESKTOP = { viewport: { width: 1280, height: 800 } };
export const PHONE = { viewport: { width: 360, height: 740 }, isMobile: true, hasTouch: true };

/** The browser is closed when the sandbox is cleared. */
export async function launchBrowser(box, programs = PROGRAMS) {
  const folders = process.env.PATH.split(':');
  const executablePath = programs.flatMap((name) => folders.map((folder) => join(folder, name))).find(fs.existsSync);
  // Playwright turns the sandbox off for everybody, but only root can't do with it.
  const chromiumSandbox = process.getuid() !== 0;
  const browser = await chromium.launch({ executablePath, args: FLAGS, env: box.env, chromiumSandbox });
  box.finally(() => browser.close());
  return browser;
}
