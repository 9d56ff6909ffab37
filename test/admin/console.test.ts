import { writeFile } from 'node:fs/promises';
import { expect } from 'vitest';
import { browserTest, openPage } from '../support/browser.js';
import { ADMIN_TOKEN, startServer, writeGame } from '../support/server.js';
import { GAME, HOSTILE_NAME } from './fixtures.js';

browserTest('the console asks for the token, and keeps it in the tab and out of URLs', async () => {
  const adminToken = 'a+token/with=signs-in-it';
  const [{ server }, page] = await Promise.all([startServer({ adminToken }), openPage()]);
  const origin = `http://127.0.0.1:${server.ports.admin}/`;
  const requested = [];
  page.on('request', (request) => requested.push(request.url()));
  const ready = page.getByText('Ready', { exact: true });
  const field = page.getByLabel('Admin token');

  expect((await page.goto(origin)).status()).toBe(401);
  await field.fill('not the token ✗');
  await field.press('Enter');
  await page.getByText("That is not this server's token").waitFor();
  await field.fill(adminToken);
  await field.press('Enter');
  await ready.waitFor();
  await page.reload();
  await ready.waitFor();

  await page.getByRole('button', { name: 'Sign out' }).click();
  await field.waitFor();
  expect(await page.evaluate('sessionStorage.length + localStorage.length')).toBe(0);

  await page.goto(`${origin}#token=${adminToken}`);
  await ready.waitFor();
  expect(await page.evaluate('location.href')).toBe(origin);
  expect(requested.filter((url) => !url.startsWith(origin) || url.includes('token'))).toEqual([]);

  await server.stop();
  await page.getByText('The server does not answer').waitFor();
});

browserTest('an operator runs a server from the console, where names stay text', async () => {
  const game = await writeGame(GAME);
  const [{ server, join }, page] = await Promise.all([startServer({ game }), openPage()]);
  const alice = await join('alice', { hello: true });
  const hostile = await join(HOSTILE_NAME, { hello: true });
  await hostile.request('explode');
  await page.goto(`http://127.0.0.1:${server.ports.admin}/#token=${ADMIN_TOKEN}`);
  const panel = (name: string) => page.getByRole('region', { name });
  const button = (name: string) => page.getByRole('button', { name, exact: true });

  await panel('Supervision tree')
    .getByText(/listeners\s*× 2/)
    .waitFor();
  expect(await page.evaluate('location.hash')).toBe('');
  await panel('Channels')
    .getByText(/Players 2 peak 2/)
    .waitFor();
  expect(await panel('Channels').locator('canvas').count()).toBe(2);

  await panel('Recent crashes').locator('summary').click();
  const stack = await panel('Recent crashes').locator('pre').innerText();
  expect(stack).toContain(`Blown up by ${HOSTILE_NAME}`);
  expect(stack).toContain('game.ts:7');
  await page.getByRole('rowheader', { name: HOSTILE_NAME }).waitFor();
  expect(await page.locator('img').count()).toBe(0);

  await button('Restart').click();
  await page.getByText('Restarted with 2 players').waitFor();
  await writeFile(game, 'export default {{');
  await button('Restart').click();
  expect(await panel('Channels').getByRole('alert').innerText()).toContain('game.ts:1');
  expect((await alice.request('count')).args).toBe('1');

  await page.getByLabel('Text of the notice').fill('Back in five');
  await button('Send').click();
  expect((await alice.next('notice')).args).toBe('Back in five');

  await page.getByLabel('Search players').fill('<IMG');
  await page.getByRole('rowheader', { name: 'alice' }).waitFor({ state: 'detached' });
  page.on('dialog', (dialog) => dialog.accept());
  await button('Ban').click();
  await hostile.closed();
  await page.getByText(`Banned ${HOSTILE_NAME}`).waitFor();
  await expect(join(HOSTILE_NAME)).rejects.toThrow('banned');

  await page.getByLabel('Search players').fill('');
  await page.getByRole('row', { name: 'alice' }).getByText('Kick').click();
  await alice.closed();
  await page.getByText('Nobody is playing').waitFor();
  expect(await page.locator('img').count()).toBe(0);
});

browserTest('in a narrow window, captions keep to their charts and a name has room', async () => {
  const [{ server, join }, page] = await Promise.all([
    startServer(),
    openPage({ viewport: { width: 375, height: 700 } }),
  ]);
  await join('Wilhelmina');
  await page.goto(`http://127.0.0.1:${server.ports.admin}/#token=${ADMIN_TOKEN}`);
  await page.getByText('Wilhelmina').waitFor();
  expect(await page.evaluate("document.querySelector('tbody bdi').getClientRects().length")).toBe(
    1,
  );
  for (const width of [760, 860, 1150]) {
    await page.setViewportSize({ width, height: 700 });
    const spills = `[...document.querySelectorAll('figcaption')].map((c) => c.scrollWidth > c.clientWidth)`;
    expect(await page.evaluate(spills)).toEqual([false, false]);
  }
});
