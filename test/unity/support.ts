import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, inject, onTestFinished } from 'vitest';
import { startServer, writeGame } from '../support/server.js';

const GAME = `
const sheep = (channel) => channel.entities.filter(({ kind }) => kind === 'sheep');
export default {
  onUpdate: (channel, player, { position }) => !(position?.y < 0),
  onTick(channel) {
    if (!channel.state.grazing) return;
    for (const { id } of sheep(channel)) {
      channel.update(id, { position: { x: channel.tick % 100, y: 0, z: 1 } });
    }
  },
  messages: {
    add: { handle: (channel, player, n) => n + 2 },
    mirror: { handle: (channel, player, input) => input },
    say: { handle: (channel, player, data) => channel.broadcast('said', data) },
    refuse: { handle: (channel, player, code) => channel.refuse(code) },
    kick: { handle: (channel, player) => player.kick() },
    change: { handle: (channel, player, { id, ...change }) => void channel.update(id, change) },
    crash: { handle() { throw new Error('On purpose'); } },
    herd: {
      handle(channel, player, count) {
        for (let i = 0; i < count; i++) channel.spawn({ kind: 'sheep', position: { x: 0, y: 0, z: 1 } });
        channel.state.grazing = true;
      },
    },
    halt: {
      handle(channel) {
        channel.state.grazing = false;
        return Object.fromEntries(channel.entities.map(({ id, position }) => [id, position]));
      },
    },
  },
};`;

/** A server with the game that the C# scenarios play. */
export async function startGame(settings = {}) {
  const started = await startServer({ game: await writeGame(GAME), timeStep: 20, ...settings });
  const { tcp, http } = started.server.ports;
  return { ...started, urls: { tcp: `tcp://127.0.0.1:${tcp}`, ws: `ws://127.0.0.1:${http}` } };
}

export const built = (...path: string[]) => join(inject('build'), ...path);

/**
 * Runs a method of scenarios/ under Mono, in a locale that writes 1,5. The method may ask for any
 * of `actions` to be carried out, and waits for its result.
 */
export async function scenario(
  name: string,
  args: unknown[] = [],
  actions = {},
  { locale = 'pt-BR', env = {} } = {},
) {
  const command = ['--debug', built('native', 'Scenarios.exe'), locale, name, ...args.map(String)];
  const child = spawn('mono', command, { env: { ...process.env, ...env } });
  onTestFinished(() => void child.kill('SIGKILL'));
  const closed = once(child, 'close');
  let output = '';
  child.stderr.on('data', (text) => {
    output += text;
  });
  for await (const line of createInterface(child.stdout)) {
    const [action, argument] = JSON.parse(line);
    child.stdin.write(`${JSON.stringify((await actions[action](argument)) ?? null)}\n`);
  }
  expect((await closed)[0], output).toBe(0);
}

/** A proxy that passes bytes on late, and in pieces as small as one byte. Returns its URL. */
export async function startChopper(url: string) {
  const sockets = new Set<Socket>();
  async function forward(from: Socket, to: Socket) {
    sockets.add(from.setNoDelay().on('error', () => {}));
    let turn = 0;
    for await (const bytes of from) {
      for (let at = 0; at < bytes.length; ) {
        const size = [1, 2, 3, 17, 1, 1400][turn++ % 6];
        to.write(bytes.subarray(at, at + size));
        at += size;
        await sleep(1);
      }
    }
  }
  const server = createServer((client) => {
    const upstream = connect(Number(new URL(url).port), '127.0.0.1');
    forward(client, upstream).then(
      () => upstream.end(),
      () => upstream.destroy(),
    );
    forward(upstream, client).then(
      () => client.end(),
      () => client.destroy(),
    );
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });
  return url.replace(/\d+$/, String((server.address() as AddressInfo).port));
}
