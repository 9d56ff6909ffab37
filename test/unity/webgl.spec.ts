import { readFileSync } from 'node:fs';
import { transformSync } from 'esbuild';
import { expect, it } from 'vitest';
import { SnapshotDecoder } from '#src/client/snapshot-decoder';
import { FRAME, FrameSplitter, textFrame } from '#src/protocol/frames';
import { browserTest, openPage } from '../support/browser.js';
import { startProxy } from '../support/proxy.js';
import { PASSWORD } from '../support/wire-client.js';
import { built, scenario, startGame } from './support.js';

const JSLIB = readFileSync('unity/Plugins/WebGL/Tickwarden.jslib', 'utf8');

/** Links a library as Emscripten does: from each member's source text, so no closure survives. */
const LINKED = `
var LibraryManager = { library: {} };
var HEAPU8 = new Uint8Array(65536);
var mergeInto = Object.assign;
function autoAddDeps() {}
function UTF8ToString(at) {
  return new TextDecoder().decode(HEAPU8.subarray(at, HEAPU8.indexOf(0, at)));
}
(function () { ${JSLIB} })();
function relink(value) {
  if (typeof value === 'function') return (0, eval)('(' + value + ')');
  if (typeof value !== 'object') return value;
  return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, relink(each)]));
}
var exported = relink(LibraryManager.library);
var Tickwarden = exported.$Tickwarden;`;

/** Plays the part of BrowserTransport.cs, with the TypeScript codec in place of the C# one. */
async function openSocket(url: string, maxUnreadBytes = 1 << 20) {
  const page = await openPage();
  await page.addScriptTag({ content: LINKED });
  /** A buffer is passed as a pointer into a heap that has just been replaced, as if it had grown. */
  const call = (name: string, args: unknown[], bytes: Uint8Array = new Uint8Array()) =>
    page.evaluate(`HEAPU8 = new Uint8Array(65536); HEAPU8.set([${[...bytes]}], 8);
      { const result = exported.Tickwarden${name}(${args}); HEAPU8.fill(0); result }`);
  const id = await call('Open', [8, maxUnreadBytes], Buffer.from(url));
  const frameOf = (request, arg, encoding = 'binary') =>
    textFrame(JSON.stringify({ request, arg: JSON.stringify(arg) }), encoding);

  const replies = [];
  const decoder = new SnapshotDecoder();
  const splitter = new FrameSplitter(1 << 20, (frame) => {
    const isLine = splitter.encoding === 'json';
    splitter.encoding = 'binary';
    if (!isLine && frame[0] !== FRAME.text) decoder.readFrame(frame);
    else replies.push(JSON.parse(Buffer.from(frame.subarray(isLine ? 0 : 1)).toString()));
  });
  const socket = {
    replies,
    decoder,
    ask: (name: string) => call(name, [id]),
    send(request: string, arg: unknown, encoding?: string) {
      const frame = frameOf(request, arg, encoding);
      return call('Send', [id, 8, frame.length], frame);
    },
    keepAlive(interval: number) {
      const ping = frameOf('ping', null);
      return call('KeepAlive', [id, 8, ping.length, interval], ping);
    },
    /** Reads all that is there, in pieces that cut across messages. Returns how much it was. */
    async drain() {
      const bytes = await page.evaluate(`{
        const all = [];
        for (let n; (n = exported.TickwardenReceive(${id}, 8, 4, 7)); ) all.push(...HEAPU8.subarray(12, 12 + n));
        all }`);
      splitter.push(Uint8Array.from(bytes));
      return bytes.length;
    },
    async until(check: () => unknown) {
      while (!check()) await socket.drain();
    },
    async logIn() {
      await socket.send('hello', { version: 1, encoding: 'binary' }, 'json');
      await socket.send('register_user', { user_name: 'ada', password: PASSWORD });
      await socket.send('authenticate', { user_name: 'ada', password: PASSWORD });
      await socket.until(() => replies.some(({ session }) => session));
    },
    /** The frames that the page sends from now on, as Chromium reports them. */
    async watchSent() {
      const sent = [];
      const tools = await page.context().newCDPSession(page);
      tools.on('Network.webSocketFrameSent', (frame) => sent.push(frame));
      await tools.send('Network.enable');
      return sent;
    },
  };
  return socket;
}

const PATIENCE = { timeout: 20_000 };

it('is ES5 with no timer, and exports what the C# imports', async () => {
  // esbuild refuses to lower most newer syntax to ES5, and rewrites the rest.
  expect(transformSync(JSLIB, { target: 'es5' }).code).toBe(
    transformSync(JSLIB, { supported: { 'object-extensions': false } }).code,
  );
  expect(JSLIB).not.toMatch(/setTimeout|setInterval|requestAnimationFrame/);
  const { $Tickwarden, ...functions } = new Function(`${LINKED} return exported;`)();
  let imported: unknown;
  await scenario('Builds.Imports', [built('webgl', 'Tickwarden.Core.dll')], {
    imports(arities) {
      imported = arities;
    },
  });
  expect(imported).toEqual(
    Object.fromEntries(Object.entries(functions).map(([name, { length }]) => [name, length])),
  );
});

browserTest('the .jslib logs in, carries snapshots, and reports a lost connection', async () => {
  const game = await startGame();
  const id = await (await game.join('bob')).spawn(1.5, 0, -2);
  const proxy = await startProxy(game.urls.ws);
  const socket = await openSocket(proxy.url);
  await socket.logIn();
  await socket.until(() => socket.decoder.entities.has(id));
  expect(socket.decoder.entities.get(id).position).toEqual({ x: 1.5, y: 0, z: -2 });
  expect(await socket.ask('Ending')).toBe(0);

  proxy.blackHole();
  await expect.poll(() => socket.ask('SilentFor'), PATIENCE).toBeGreaterThan(200);
  proxy.cut();
  await expect.poll(() => socket.ask('Ending'), PATIENCE).toBe(1006);
  await socket.ask('Close');
});

browserTest('the .jslib pings with no frames, and keeps no more than its bound', async () => {
  const socket = await openSocket((await startGame()).urls.ws, 16_384);
  await socket.logIn();
  await socket.keepAlive(50);
  await socket.send('herd', 50);
  await expect.poll(() => socket.ask('Ending'), PATIENCE).toBe(1);

  const sent = await socket.watchSent();
  await expect.poll(() => sent.length, PATIENCE).toBeGreaterThan(5);
  expect(await socket.drain()).toBeLessThanOrEqual(16_384);
  expect(socket.replies.map(({ request }) => request)).toContain('ping');
  expect(await socket.drain()).toBe(0);
});

browserTest('the .jslib reports a URL that the browser refuses', async () => {
  expect(await (await openSocket('ws://127.0.0.1/#fragment')).ask('Ending')).toBe(2);
});
