import type { Socket } from 'node:net';
import { CompiledQuery, type DatabaseConnection, type QueryResult } from 'kysely';
import { type Connection, createConnection, type QueryError, type ResultSetHeader } from 'mysql2';
import { Deferred, Failure } from '../actor/index.js';

/** Under the time-out of a call, so that the caller learns the cause. */
export const MYSQL_TIMEOUT = 4000;
const PING_TIMEOUT = 750;
/** More than the bytes that go before a statement in its packet. */
const PACKET_OVERHEAD = 16;
const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\])$/i;
const MAX_IDLE_SECONDS = 20;

/**
 * - Parameters are escaped by the client, which is sound only in a known charset and without
 *   NO_BACKSLASH_ESCAPES.
 * - If the link dies or the process freezes inside a transaction, its locks last until the server
 *   drops the session, and no other node can take its channel over before that.
 */
const session = (idleSeconds: number): string => `set names utf8mb4, autocommit = 1,
  sql_mode = 'STRICT_ALL_TABLES,NO_ENGINE_SUBSTITUTION',
  wait_timeout = least(cast(@@wait_timeout as signed), ${idleSeconds}), innodb_lock_wait_timeout = 3`;

/** Takes no gap locks, with which the saves of different channels would block each other. */
const ISOLATION = 'set session transaction isolation level read committed';
const PACKET_LIMIT = 'select @@max_allowed_packet as bytes';

export function timedOut(message: string): Error {
  return Object.assign(new Error(message), { code: 'ETIMEDOUT' });
}

/** One session with MySQL. It closes itself rather than wait on a server that has gone silent. */
export class MysqlConnection implements DatabaseConnection {
  readonly #connection: Connection;
  #running: Deferred<unknown> | undefined;
  #closedBy: Error | undefined;
  #maxPacket = Number.POSITIVE_INFINITY;

  constructor(
    url: string,
    private readonly queryTimeout: number,
  ) {
    this.#connection = createConnection({
      uri: url,
      charset: 'utf8mb4',
      supportBigNumbers: true,
      allowPublicKeyRetrieval: trustsServerKey(url),
    });
    this.#connection.on('error', (error) => this.#destroy(error));
  }

  get alive(): boolean {
    return !this.#closedBy;
  }

  async open(): Promise<void> {
    try {
      const idleSeconds = Math.min(MAX_IDLE_SECONDS, Math.ceil(this.queryTimeout / 1000));
      await this.#run(CompiledQuery.raw(session(idleSeconds)), MYSQL_TIMEOUT);
      await this.#run(CompiledQuery.raw(ISOLATION), MYSQL_TIMEOUT);
      const limits = await this.#run(CompiledQuery.raw(PACKET_LIMIT), MYSQL_TIMEOUT);
      this.#maxPacket = (limits as [{ bytes: number }])[0].bytes;
    } catch (error) {
      this.close();
      throw error;
    }
  }

  async responds(): Promise<boolean> {
    await this.#run(CompiledQuery.raw('select 1'), PING_TIMEOUT).catch(() => this.close());
    return this.alive;
  }

  async executeQuery<Row>(query: CompiledQuery): Promise<QueryResult<Row>> {
    const result = await this.#run(query, this.queryTimeout);
    if (Array.isArray(result)) return { rows: result };
    const { insertId, affectedRows } = result as ResultSetHeader;
    return { rows: [], insertId: BigInt(insertId), numAffectedRows: BigInt(affectedRows) };
  }

  async *streamQuery<Row>(query: CompiledQuery): AsyncIterableIterator<QueryResult<Row>> {
    yield await this.executeQuery<Row>(query);
  }

  close(): void {
    // Saying goodbye keeps "Aborted connection" out of the server's log.
    if (this.alive && !this.#running) this.#connection.end(() => {});
    this.#destroy(new Error('the connection is closed'));
  }

  async #run({ sql, parameters }: CompiledQuery, timeout: number): Promise<unknown> {
    if (this.#closedBy) throw this.#closedBy;
    const statement = this.#connection.format(sql, [...parameters]);
    this.#requireRoom(statement);
    const running = new Deferred<unknown>();
    const timer = setTimeout(() => this.#destroy(timedOut(`no answer in ${timeout} ms`)), timeout);
    this.#running = running;
    try {
      this.#connection.query(statement, (error, result) => {
        if (!error) running.resolve(result);
        else if (error.fatal) this.#destroy(error);
        else running.reject(parameters.length > 0 ? withoutValues(error) : error);
      });
      return await running.promise;
    } finally {
      clearTimeout(timer);
      this.#running = undefined;
    }
  }

  /** The server would drop the connection halfway, which looks like an outage that will pass. */
  #requireRoom(statement: string): void {
    const bytes = Buffer.byteLength(statement) + PACKET_OVERHEAD;
    if (bytes <= this.#maxPacket) return;
    this.close(); // A session keeps the limit that it began with, so a raised one takes a new one.
    const limit = `MySQL's max_allowed_packet is ${this.#maxPacket}`;
    throw new Failure('too_large', `A statement has ${bytes} bytes and ${limit}: raise it`);
  }

  #destroy(reason: Error): void {
    if (this.#closedBy) return;
    this.#closedBy = reason;
    this.#running?.reject(reason);
    this.#connection.destroy();
    // mysql2 only half-closes its socket, which then waits for a peer that may never answer.
    (this.#connection as Connection & { stream: Socket }).stream.destroy();
  }
}

/** MySQL quotes the offending value in its messages, and mysql2 attaches the whole statement. */
function withoutValues({ code, message }: QueryError): Error {
  return Object.assign(new Error(`${code}: ${message.replace(/'.*/s, '…')}`), { code });
}

/**
 * Without TLS, MySQL 8 takes a password encrypted with a key that it sends itself. mysql2 asks for
 * that key only if told to, since anyone on the path could swap it. Loopback has no such path.
 */
function trustsServerKey(url: string): boolean {
  const { hostname, searchParams } = new URL(url);
  return LOOPBACK.test(hostname) && !searchParams.has('allowPublicKeyRetrieval');
}
