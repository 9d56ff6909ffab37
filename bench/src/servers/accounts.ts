import { cp, mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { credentials, TcpConnection } from '../clients/tcp-connection.js';
import { ServerProcess, type Settings } from './server-process.js';

export const CHEAP_HASH: Settings = { ARGON2_MEMORY_KIB: 8 };
const CONNECTIONS = 8;

export const playerName = (index: number): string => `player${index}`;
/** These accounts' hashes have the default cost. */
export const newcomerName = (index: number): string => `newcomer${index}`;

/** A database with every account in it, made once, of which each trial gets a copy. */
export class Accounts {
  readonly #folder: string;

  constructor(scratch: string) {
    this.#folder = join(scratch, 'accounts');
  }

  async create(players: number, newcomers: number): Promise<void> {
    await mkdir(this.#folder);
    await this.#register(players, playerName, CHEAP_HASH);
    await this.#register(newcomers, newcomerName, {});
  }

  copyTo(folder: string): Promise<void> {
    return cp(this.#folder, folder, { recursive: true });
  }

  async #register(count: number, name: typeof playerName, settings: Settings): Promise<void> {
    if (count === 0) return;
    const server = new ServerProcess('tickwarden', settings, this.#folder);
    await register(server, count, name).finally(() => server.stop('SIGTERM'));
  }
}

/** For a server that has a database of its own. */
export function registerPlayers(server: ServerProcess, count: number): Promise<void> {
  return register(server, count, playerName);
}

async function register(
  server: ServerProcess,
  count: number,
  name: typeof playerName,
): Promise<void> {
  let next = 0;
  const work = async (): Promise<void> => {
    // A failure also rejects the request that it interrupts.
    const connection = new TcpConnection(await server.port, () => {});
    while (next < count) await connection.request('register_user', credentials(name(next++)));
    connection.close();
  };
  await Promise.all(Array.from({ length: CONNECTIONS }, work));
}
