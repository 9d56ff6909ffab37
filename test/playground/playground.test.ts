import type { Page } from 'playwright-core';
import { expect } from 'vitest';
import { browserTest, openPage } from '../support/browser.js';
import { createCertificate } from '../support/certificate.js';
import { startProxy } from '../support/proxy.js';
import { startServer, writeGame } from '../support/server.js';
import { entityLine, PASSWORD } from '../support/wire-client.js';

/** Small, because every frame is painted without a GPU. */
const viewport = { width: 920, height: 560 };
const MARKUP = '<img src=x>';
const GAME = `export default {
  messages: {
    say: { handle(channel, player, text) { channel.broadcast('said', text); return 'heard'; } },
    sulk: { handle: (channel) => channel.refuse('not_today') },
  },
};`;

/** The canvas is read through its text: where each name was last drawn, in pixels. */
const WATCH_NAMES = `{
  window.drawn = {};
  const { fillText } = CanvasRenderingContext2D.prototype;
  CanvasRenderingContext2D.prototype.fillText = function (text, ...rest) {
    drawn[text] = this.getTransform().e;
    fillText.call(this, text, ...rest);
  };
}`;

const button = (page: Page, name: string) => page.getByRole('button', { name, exact: true });
const inSight = (page: Page, text: string) => page.getByLabel('In sight').getByText(text).waitFor();
const logged = (page: Page, text: string) =>
  page
    .getByRole('region', { name: 'Log' })
    .getByRole('listitem')
    .filter({ hasText: text })
    .first()
    .waitFor();

async function enter(page: Page, name: string, how = 'Sign up', password = PASSWORD) {
  await page.getByLabel('Name').fill(name);
  await page.getByLabel('Password').fill(password);
  await button(page, how).click();
}

async function send(page: Page, name: string, input = '') {
  await page.getByRole('textbox', { name: 'Message' }).fill(name);
  await page.getByRole('textbox', { name: 'Input' }).fill(input);
  await button(page, 'Send').click();
}

/** Holds a key on one page until the other draws ann that many pixels further right or left. */
async function seeAnnWalk(ann: Page, watcher: Page, key: string, pixels: number) {
  const gap = `(drawn.ann - drawn[${JSON.stringify(MARKUP)}])`;
  await expect.poll(() => watcher.evaluate(gap)).not.toBeNaN();
  const start = await watcher.evaluate<number>(gap);
  await ann.keyboard.down(key);
  await expect
    .poll(async () => ((await watcher.evaluate<number>(gap)) - start) / pixels)
    .toBeGreaterThan(1);
  await ann.keyboard.up(key);
}

browserTest('two pages and a classic client play together, through a channel restart', async () => {
  const game = await writeGame(GAME);
  const [{ server, admin, join }, ann] = await Promise.all([
    startServer({ game, channelCount: 2, timeStep: 50 }),
    openPage({ viewport }),
  ]);
  const site = `http://127.0.0.1:${server.ports.http}/`;
  const proxy = await startProxy(site);
  const bob = await ann.context().newPage();
  await bob.addInitScript(WATCH_NAMES);
  await Promise.all([ann.goto(proxy.url), bob.goto(site)]);

  await enter(ann, 'ann', 'Sign up', 'short');
  await ann.getByText('A password needs 8 characters').waitFor();
  await enter(ann, 'ann');
  await enter(bob, MARKUP);
  const unity = await join('unity');
  const profile = { name: 'Profile', properties: [{ name: 'PlayerName', value: '"uma"' }] };
  unity.update(entityLine(await unity.spawn(), 1, 0, 1, profile));
  await inSight(ann, MARKUP);
  await inSight(ann, 'no kind × 1');
  await ann.getByText('uma', { exact: true }).waitFor();
  await seeAnnWalk(ann, bob, 'KeyD', 40);
  await unity.sees((seen) => Object.keys(seen).length === 3);

  expect((await admin('POST', '/api/channels/1/restart')).status).toBe(200);
  await seeAnnWalk(ann, bob, 'ArrowLeft', -60);
  for (const page of [ann, bob]) {
    expect(await page.getByRole('status').textContent()).toBe('connected');
    expect(await page.getByText('Disconnected').count()).toBe(0);
  }
  await ann.getByText(/^Tick[1-9][\d,]*Ping[\d.]+ msDown[1-9][\d.]* k?B\/s/).waitFor();

  await send(ann, 'say', JSON.stringify(MARKUP));
  await logged(ann, 'reply say "heard"');
  await logged(bob, `event said "${MARKUP}"`);
  await send(ann, 'sulk');
  await logged(ann, 'error sulk not_today');
  await send(ann, 'say', 'no quotes');
  await ann.getByText('The input is not JSON').waitFor();
  expect(await bob.locator('img').count()).toBe(0);

  proxy.cut();
  await ann.getByText('reconnecting').waitFor();
  proxy.restore();
  await logged(ann, 'Resumed');

  await button(bob, 'Hide my name').click();
  await ann.getByLabel('In sight').getByText('ann', { exact: true }).waitFor();

  await button(ann, 'Channel 2').click();
  await logged(ann, 'You are in channel 2');
  await inSight(bob, 'player × 1');
  await button(bob, 'Log out').click();
  await enter(bob, 'ann', 'Log in');
  await ann.getByText('This account has logged in somewhere else').waitFor();
});

browserTest('a message that waits out a cooldown holds up neither pings nor others', async () => {
  const game = await writeGame(
    'export default { messages: { rest: { cooldown: 600000, handle: () => "rested" } } };',
  );
  const [{ server }, page] = await Promise.all([startServer({ game }), openPage({ viewport })]);
  const sent: string[] = [];
  page.on('websocket', (socket) =>
    socket.on('framesent', (frame) => sent.push(`${frame.payload}`)),
  );
  await page.goto(`http://127.0.0.1:${server.ports.http}/`);
  await enter(page, 'ann');
  await send(page, 'rest');
  await logged(page, 'reply rest "rested"');
  await send(page, 'rest');
  await logged(page, 'sent rest');

  // Two pings are further apart than two refreshes of the list of channels.
  sent.length = 0;
  await expect
    .poll(() => sent.filter((frame) => frame.includes('"ping"')).length)
    .toBeGreaterThan(1);
  await send(page, 'echo', '"through"');
  await logged(page, 'reply echo "through"');
});

browserTest('a game may refuse the avatar with a code of its own, in a narrow window', async () => {
  const game = await writeGame(`export default {
    onJoin: (channel, player) => void channel.spawn({
      player, kind: 'knight', position: { x: 7, y: 0, z: 8 }, components: { Label: { text: player.name } },
    }),
    onUpdate: (channel) => channel.refuse('no_walking'),
  };`);
  const [{ server }, page] = await Promise.all([
    startServer({ game }),
    openPage({ viewport: { width: 540, height: 560 } }),
  ]);
  await page.goto(`http://127.0.0.1:${server.ports.http}/`);
  await enter(page, 'W'.repeat(30));
  await logged(page, 'takes no avatar from a client no_walking');
  const position = await page.getByText('x 7.0 z 8.0').boundingBox();
  const legend = await page.getByLabel('In sight').boundingBox();
  expect(legend.x + legend.width).toBeLessThan(position.x);
});

browserTest('under TLS, a key that sends a message walks an avatar of the grid world', async () => {
  const { settings } = await createCertificate();
  const [{ server }, page] = await Promise.all([
    startServer({ ...settings, game: 'examples/grid-world/game.ts' }),
    openPage({ viewport, ignoreHTTPSErrors: true }),
  ]);
  await page.goto(`https://127.0.0.1:${server.ports.http}/`);
  await enter(page, 'ann');
  await page.getByText('This game moves you itself').waitFor();
  await inSight(page, 'portal × 1');
  await send(page, 'walk', '"e"');
  await page.getByText('x 2.0 z 4.0').waitFor();
  await button(page, 'Key for walk "e"').click();
  await page.keyboard.press('KeyD');

  await page.reload();
  await enter(page, 'ann', 'Log in');
  await page.getByText('x 1.0 z 4.0').waitFor();
  await page.keyboard.press('KeyD');
  await page.getByText('x 2.0 z 4.0').waitFor();
});
