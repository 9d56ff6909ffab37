import { type ChildProcess, spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished } from 'vitest';
import { Ledger } from '../../chaos/ledger.js';
import { createDatabase } from '../support/database.js';
import { startProcess } from '../support/process.js';
import { ADMIN_TOKEN, scratchFolder, writeGame } from '../support/server.js';
import { positions } from '../support/wire-client.js';

export const REDIS_URL = process.env.TEST_REDIS_URL;
/** For `skipIf`. */
export const NO_CLUSTER = !REDIS_URL || !process.env.TEST_DATABASE_URL;
export const TIME_STEP = 50;

const LEDGER = fileURLToPath(new URL('../../chaos/ledger.ts', import.meta.url));

/** Keeps the chaos run's books. Each player is also told of each of its messages, by an event. */
const GAME = `import { z } from 'zod';
import { recordApplied } from ${JSON.stringify(LEDGER)};
const record = (channel, player, n) => {
  recordApplied(player.data.applied, n);
  channel.broadcast('applied', n);
};
export default {
  state: () => ({ fuse: 0 }),
  playerData: () => ({ applied: [], joins: 0 }),
  onJoin(channel, player) { player.data.joins++; },
  onTick({ state }) { if (state.fuse && ++state.fuse > 2) throw new Error('Broken on purpose'); },
  messages: {
    note: { input: z.number(), handle: record },
    deposit: { input: z.number(), durable: true, handle: record },
    send_me: { input: z.string(), handle(channel, player, to) { player.moveTo(to); } },
    wreck: { durable: true, handle({ state }) { state.fuse = 1; } },
    audit: { handle: (channel, player) => player.data },
  },
};`;

/** A database, a key prefix and a game, and the means to start nodes on them. */
export async function createCluster(settings = {}) {
  const { databaseUrl } = await createDatabase('mysql');
  const shared = {
    DATABASE_URL: databaseUrl,
    REDIS_URL,
    REDIS_PREFIX: `test-${randomUUID()}:`,
    GAME: await writeGame(GAME),
    TIME_STEP,
    ...settings,
  };
  async function start(name: string, env = {}) {
    const node = await startProcess({ env: { ...shared, NODE_NAME: name, ...env } });
    const admin = async (method: string, path: string, body?: object) => {
      const response = await fetch(`http://127.0.0.1:${node.ports.admin}${path}`, {
        method,
        headers: { Authorization: `Bearer ${ADMIN_TOKEN}` },
        body: body && JSON.stringify(body),
      });
      return response.json();
    };
    const channels = () => admin('GET', '/api/channels');
    return {
      ...node,
      admin,
      channels,
      /** The node of each channel, or '' while it has none. */
      owners: async () => (await channels()).map((each) => each.node),
      players: async () => (await admin('GET', '/api/players')).map((each) => each.name).sort(),
      async resume(client) {
        const again = await node.connect({ hello: true });
        const last_event = client.lines.findLast(({ seq }) => seq)?.seq ?? 0;
        const ask = () => again.request('resume', { token: client.session.token, last_event });
        let reply = await ask();
        while (reply.args === 'server_busy') reply = await ask();
        expect(reply.result).toBe('ok');
        return Object.assign(again, { session: reply.session });
      },
    };
  }
  return { ...shared, start };
}

/** Players who send one message after another, with every reply and snapshot in a chaos ledger. */
export class Books {
  readonly ledger = new Ledger();
  readonly #players = new Map();

  /** `deposit` is durable, and `note` is not. */
  async enter(node, name: string, message: 'note' | 'deposit', wire = {}) {
    const client = await node.join(name, wire);
    const entity = await client.spawn(7);
    await client.request('deposit', this.ledger.sent(name));
    this.ledger.answered(name, 0, 'ok');
    const player = { name, client, entity, message, from: client.snapshots.length, oks: 0 };
    this.#players.set(name, player);
    player.done = this.#play(player);
    return player;
  }

  /** Resolves once everybody has had two more messages accepted. */
  async progress() {
    await Promise.all(
      [...this.#players.values()].map((player) => {
        const target = player.oks + 2;
        return player.client.until(() => player.oks >= target);
      }),
    );
  }

  /** Fails unless the ledger balances. With `mayLoseNotes`, only deposits have to have lasted. */
  async close({ mayLoseNotes = false, mayRejoin = false } = {}) {
    for (const player of this.#players.values()) player.stopped = true;
    const { totals } = this.ledger;
    for (const { name, client, entity, message, from, done } of this.#players.values()) {
      await done;
      const { applied, joins } = JSON.parse((await client.request('audit')).args);
      const lost = totals['acknowledged messages lost'];
      this.ledger.audit(name, applied);
      if (mayLoseNotes && message === 'note') totals['acknowledged messages lost'] = lost;
      if (mayRejoin) await client.sees((seen) => seen[entity]);
      else expect(joins, `${name}'s joins`).toBe(1);
      for (const snapshot of client.snapshots.slice(from)) {
        this.ledger.snapshot(name, snapshot.time_stamp, mayRejoin || entity in positions(snapshot));
      }
      const numbers = client.lines.filter(({ seq }) => seq).map(({ seq }) => seq);
      expect(numbers, `${name}'s events`).toEqual(numbers.map((_, index) => numbers[0] + index));
    }
    expect(Object.entries(totals).filter(([, count]) => count > 0)).toEqual([]);
  }

  async #play(player) {
    const { name, client, message } = player;
    while (!player.stopped) {
      const n = this.ledger.sent(name);
      const reply = await client.request(message, n).catch(() => undefined);
      if (!reply) return this.ledger.dropped();
      this.ledger.answered(name, n, reply.result === 'ok' ? 'ok' : reply.args);
      if (reply.result === 'ok') player.oks++;
    }
  }
}

/** A Redis that only this test uses, and that keeps nothing over a restart. */
export async function startOwnRedis() {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  const args = ['--bind', '127.0.0.1', '--port', `${port}`, '--save', ''];
  const cwd = await scratchFolder();
  let child: ChildProcess;
  let exited: Promise<unknown>;
  async function start() {
    child = spawn('redis-server', args, { cwd });
    exited = once(child, 'close');
    const ready = new Promise((resolve) => {
      child.stdout.on('data', (text) => text.includes('Ready to accept') && resolve(true));
    });
    if ((await Promise.race([ready, exited])) !== true) throw new Error('redis-server exited');
  }
  async function kill() {
    child.kill('SIGKILL');
    await exited;
  }
  onTestFinished(kill);
  await start();
  return { url: `redis://127.0.0.1:${port}`, start, kill };
}
