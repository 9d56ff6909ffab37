import { type ChildProcess, execFile, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { promisify } from 'node:util';
import { Redis } from 'ioredis';
import { createConnection } from 'mysql2/promise';
import { registerPlayers } from './accounts.js';
import { CLI, pinned, ServerProcess, type Settings } from './server-process.js';

const LOCAL_MYSQL = 'mysql://root@127.0.0.1:3306';

/** Microseconds of CPU so far. */
export interface ClusterUsage {
  readonly ownerCpu: number;
  readonly redisCpu: number;
}

/** What stands behind a node that only relays: a database, a Redis, and the channels' owner. */
export class Cluster {
  readonly #mysql = new URL('/', process.env.TEST_DATABASE_URL || LOCAL_MYSQL);
  readonly #database = `tickwarden_bench_${randomBytes(6).toString('hex')}`;
  #databaseMade = false;
  #redisServer: ChildProcess | undefined;
  #redis: Redis | undefined;
  #owner: ServerProcess | undefined;

  constructor(
    private readonly folder: string,
    private readonly core: number | undefined,
  ) {}

  /** Returns the settings of a node that joins it and runs no channel. */
  async start(settings: Settings, players: number): Promise<Settings> {
    const DATABASE_URL = new URL(this.#database, this.#mysql).href;
    const options = { cwd: this.folder, env: { DATABASE_URL } };
    await promisify(execFile)(process.execPath, [CLI, 'migrate'], options);
    this.#databaseMade = true;
    const shared = { ...settings, DATABASE_URL, REDIS_URL: await this.#startRedis() };
    const owner = { ...shared, NODE_NAME: 'owner' };
    this.#owner = new ServerProcess('tickwarden', owner, this.folder, this.core);
    await registerPlayers(this.#owner, players);
    return { ...shared, NODE_NAME: 'relay', CHANNEL_COUNT: 0 };
  }

  async usage(): Promise<ClusterUsage> {
    const [owner, info = ''] = await Promise.all([
      this.#owner?.ask({ type: 'usage' }),
      this.#redis?.info('cpu'),
    ]);
    const seconds = (kind: string): number =>
      Number(new RegExp(`used_cpu_${kind}:([\\d.]+)`).exec(info)?.[1]);
    return { ownerCpu: Number(owner?.cpu), redisCpu: 1e6 * (seconds('user') + seconds('sys')) };
  }

  async stop(): Promise<void> {
    await this.#owner?.stop('SIGKILL');
    this.#redis?.disconnect();
    this.#redisServer?.kill('SIGKILL');
    if (!this.#databaseMade) return;
    const mysql = await createConnection(this.#mysql.href);
    await mysql.query('drop database ??', [this.#database]);
    await mysql.end();
  }

  /** One of its own, so that all of its CPU is this cluster's doing. */
  async #startRedis(): Promise<string> {
    const port = await freePort();
    const command = ['redis-server', '--bind', '127.0.0.1', '--port', `${port}`, '--save', ''];
    const server = spawn(...pinned(command, this.core), { cwd: this.folder });
    this.#redisServer = server;
    process.once('exit', () => server.kill('SIGKILL'));
    await new Promise<void>((resolve, reject) => {
      const fail = (): void => reject(new Error('The relay workload could not run redis-server'));
      server.on('error', fail).on('exit', fail);
      server.stdout.on('data', (text) => text.includes('Ready to accept') && resolve());
    });
    const url = `redis://127.0.0.1:${port}`;
    this.#redis = new Redis(url);
    return url;
  }
}

async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}
