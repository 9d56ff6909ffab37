import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { type Connection, createConnection } from 'mysql2/promise';

const LOCAL_MYSQL = 'mysql://root@127.0.0.1:3306';

/** A MySQL database of the run's own, behind a proxy that can be cut. */
export class Database {
  readonly #sockets = new Set<Socket>();
  readonly #proxy = createServer((client) => this.#forward(client));
  readonly #name = `tickwarden_chaos_${randomBytes(6).toString('hex')}`;
  #down = false;

  private constructor(
    private readonly upstream: URL,
    private readonly admin: Connection,
  ) {}

  /** Undefined if no MySQL server answers. */
  static async create(): Promise<Database | undefined> {
    const upstream = new URL(process.env.TEST_DATABASE_URL || LOCAL_MYSQL);
    upstream.pathname = '/';
    const admin = await createConnection(upstream.href).catch(() => undefined);
    if (!admin) return undefined;
    const database = new Database(upstream, admin);
    await admin.query('create database ??', [database.#name]);
    await once(database.#proxy.listen(0, '127.0.0.1'), 'listening');
    return database;
  }

  get url(): string {
    const host = `127.0.0.1:${(this.#proxy.address() as AddressInfo).port}`;
    return Object.assign(new URL(this.upstream), { host, pathname: `/${this.#name}` }).href;
  }

  cut(): void {
    this.#down = true;
    for (const socket of this.#sockets) socket.destroy();
  }

  restore(): void {
    this.#down = false;
  }

  async drop(): Promise<void> {
    this.cut();
    this.#proxy.close();
    await this.admin.query('drop database ??', [this.#name]);
    await this.admin.end();
  }

  #forward(client: Socket): void {
    if (this.#down) {
      client.destroy();
      return;
    }
    const server = connect(Number(this.upstream.port) || 3306, this.upstream.hostname);
    this.#pipe(client, server);
    this.#pipe(server, client);
  }

  #pipe(from: Socket, to: Socket): void {
    this.#sockets.add(from);
    from.setNoDelay().pipe(to);
    from.on('error', () => {});
    from.on('close', () => {
      this.#sockets.delete(from);
      to.destroy();
    });
  }
}
