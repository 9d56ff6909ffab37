import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { type BrowserContextOptions, chromium } from 'playwright-core';
import { expect, onTestFinished, test } from 'vitest';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];
const MISSING = 'Chromium was not found: install it, or set CHROMIUM_PATH';
const OFFLINE = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

const executablePath =
  process.env.CHROMIUM_PATH ||
  (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((folder) => NAMES.map((name) => join(folder, name)))
    .find((path) => existsSync(path));

/** A test that needs a browser. Without one it is skipped, and says so, but in CI it fails. */
export function browserTest(name: string, body: () => Promise<void>) {
  test(name, ({ skip }) => {
    if (executablePath) return body();
    if (process.env.CI === 'true') throw new Error(MISSING);
    process.stderr.write(`Skipped "${name}". ${MISSING}\n`);
    skip(MISSING);
  });
}

/**
 * A page in a new headless Chromium, which is closed when the test ends. The test fails if the
 * page throws, breaks its Content-Security-Policy, or asks anything of another host.
 */
export async function openPage(options: BrowserContextOptions = {}) {
  const browser = await chromium.launch({ executablePath, args: OFFLINE });
  const faults: string[] = [];
  onTestFinished(async () => {
    await browser.close();
    expect(faults).toEqual([]);
  });
  const context = await browser.newContext({ viewport: { width: 1360, height: 900 }, ...options });
  context.on('weberror', (fault) => faults.push(String(fault.error())));
  context.on('console', (message) => {
    if (/Content.Security.Policy|Trusted/i.test(message.text())) faults.push(message.text());
  });
  context.on('request', (request) => {
    if (new URL(request.url()).hostname !== '127.0.0.1') faults.push(request.url());
  });
  return context.newPage();
}
