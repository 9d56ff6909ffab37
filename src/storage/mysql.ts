import {
  CompiledQuery,
  type Dialect,
  type Driver,
  MysqlAdapter,
  MysqlIntrospector,
  MysqlQueryCompiler,
} from 'kysely';
import { Deferred, within } from '../actor/index.js';
import { MYSQL_TIMEOUT, MysqlConnection, timedOut } from './mysql-connection.js';

const MAX_CONNECTIONS = 10;
const MAX_WAITING = 4096;

export function mysqlDialect(url: string, queryTimeout: number = MYSQL_TIMEOUT): Dialect {
  return {
    createDriver: () => new MysqlPool(url, queryTimeout),
    createAdapter: () => new MysqlAdapter(),
    createQueryCompiler: () => new MysqlQueryCompiler(),
    createIntrospector: (db) => new MysqlIntrospector(db),
  };
}

/**
 * A pool in which every wait has an end. That of mysql2 keeps a waiter for ever, and lends idle
 * connections unchecked, so a link that drops packets would stall it long after it is back.
 */
class MysqlPool implements Driver {
  readonly #idle: MysqlConnection[] = [];
  /** Oldest first. Each is handed a place in the pool, with its connection if that still works. */
  readonly #waiting = new Set<Deferred<MysqlConnection | undefined>>();
  #lent = 0;
  #destroyed = false;

  constructor(
    private readonly url: string,
    private readonly queryTimeout: number,
  ) {}

  async init(): Promise<void> {
    // Connections are opened as they are needed.
  }

  async acquireConnection(): Promise<MysqlConnection> {
    const ready = await (this.#lent < MAX_CONNECTIONS ? this.#takePlace() : this.#waitForPlace());
    if (ready) return ready;
    try {
      const connection = new MysqlConnection(this.url, this.queryTimeout);
      await connection.open();
      return connection;
    } catch (error) {
      this.#givePlace(undefined);
      throw error;
    }
  }

  async releaseConnection(connection: MysqlConnection): Promise<void> {
    if (this.#destroyed) connection.close();
    this.#givePlace(connection.alive ? connection : undefined);
  }

  async beginTransaction(connection: MysqlConnection): Promise<void> {
    await connection.executeQuery(CompiledQuery.raw('begin'));
  }

  async commitTransaction(connection: MysqlConnection): Promise<void> {
    await connection.executeQuery(CompiledQuery.raw('commit'));
  }

  /** Closing rolls back too, and lets the error that led here be the one reported. */
  async rollbackTransaction(connection: MysqlConnection): Promise<void> {
    await connection.executeQuery(CompiledQuery.raw('rollback')).catch(() => connection.close());
  }

  async destroy(): Promise<void> {
    this.#destroyed = true;
    for (const waiter of this.#waiting) waiter.reject(new Error('the pool is closed'));
    this.#waiting.clear();
    this.#closeIdle();
  }

  async #takePlace(): Promise<MysqlConnection | undefined> {
    this.#lent++;
    const connection = this.#idle.pop();
    if (!connection || (await connection.responds())) return connection;
    // The others have been idle for longer still.
    this.#closeIdle();
    return undefined;
  }

  #waitForPlace(): Promise<MysqlConnection | undefined> {
    if (this.#waiting.size >= MAX_WAITING) throw new Error(`${MAX_WAITING} queries are waiting`);
    const waiter = new Deferred<MysqlConnection | undefined>();
    this.#waiting.add(waiter);
    return within(MYSQL_TIMEOUT, waiter.promise, () => {
      this.#waiting.delete(waiter);
      return timedOut(`no free connection in ${MYSQL_TIMEOUT} ms`);
    });
  }

  #givePlace(connection: MysqlConnection | undefined): void {
    const [waiter] = this.#waiting;
    if (waiter) {
      this.#waiting.delete(waiter);
      waiter.resolve(connection);
      return;
    }
    this.#lent--;
    if (connection) this.#idle.push(connection);
  }

  #closeIdle(): void {
    for (const connection of this.#idle.splice(0)) connection.close();
  }
}
