import { EventEmitter, once } from 'node:events';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pino } from 'pino';
import { onTestFinished } from 'vitest';
import { createServer, type ServerOptions } from '#src/index';
import { WireClient, type WireOptions } from './wire-client.js';

export const ADMIN_TOKEN = 'a-token-for-tests-only';

/** Quick ticks and cheap hashes, on free ports. A busy machine must not look like a hang. */
export const TEST_SETTINGS = {
  port: 0,
  httpPort: 0,
  adminPort: 0,
  adminToken: ADMIN_TOKEN,
  timeStep: 10,
  hangTimeout: 10_000,
  argon2MemoryKib: 8,
  authAttemptsPerMinute: 0,
};

export async function scratchFolder() {
  const folder = await mkdtemp(join(tmpdir(), 'tickwarden-'));
  onTestFinished(() => rm(folder, { recursive: true, force: true }));
  return folder;
}

/** Writes a game module into a folder of its own, and returns its path. */
export async function writeGame(source: string) {
  const path = join(await scratchFolder(), 'game.ts');
  await writeFile(path, source);
  return path;
}

export type TestServer = Awaited<ReturnType<typeof startServer>>;

/** A real server in this process, which is stopped when the test ends. */
export async function startServer(options: ServerOptions = {}) {
  const logs = [];
  const logged = new EventEmitter().setMaxListeners(0);
  const write = (line: string) => {
    logs.push(JSON.parse(line));
    logged.emit('line');
  };
  const server = createServer({
    ...TEST_SETTINGS,
    dataDir: options.dataDir ?? (await scratchFolder()),
    environment: false,
    logger: pino({ level: 'debug' }, { write }),
    ...options,
  });
  onTestFinished(() => server.stop());
  await server.start();

  const connect = (wire: WireOptions = {}) => WireClient.connect(server.ports, wire);
  return {
    server,
    logs,
    connect,
    /** Connects, makes the account if need be, and logs in. */
    async join(name: string, wire: WireOptions = {}) {
      const client = await connect(wire);
      await client.logIn(name);
      return client;
    },
    admin: (method: string, path: string, body?: object) =>
      fetch(`http://127.0.0.1:${server.ports.admin}${path}`, {
        method,
        headers: { Authorization: `Bearer ${ADMIN_TOKEN}` },
        body: body && JSON.stringify(body),
      }),
    /** The first log entry that matches, whether it was written already or is yet to be. */
    async logEntry(matches: (entry) => unknown) {
      while (!logs.some(matches)) await once(logged, 'line');
      return logs.find(matches);
    },
  };
}
