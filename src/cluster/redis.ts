import { once } from 'node:events';
import { Redis, type RedisOptions } from 'ioredis';
import { Packr } from 'msgpackr';
import { toError } from '../actor/index.js';

/** Past this many unsent bytes, messages are dropped, as Redis itself may drop them. */
const MAX_UNSENT_BYTES = 16 * 1024 * 1024;

/** Fail at once and queue nothing: a late heartbeat or snapshot is worse than none. */
const OPTIONS: RedisOptions = {
  protocol: 2,
  lazyConnect: true,
  enableOfflineQueue: false,
  autoResendUnfulfilledCommands: false,
  autoResubscribe: false,
  maxRetriesPerRequest: 0,
  connectTimeout: 2000,
  socketTimeout: 2000,
  disconnectTimeout: 100,
  retryStrategy: () => 200,
};

/** A node's two connections to Redis: one for commands, and one that only listens. */
export class RedisBus {
  readonly #commands: Redis;
  readonly #subscriber: Redis;
  readonly #topics = new Map<string, (message: never) => void>();
  /** MessagePack, because V8's own format may differ between the Nodes of a rolling deploy. */
  readonly #packr = new Packr({ useRecords: false, moreTypes: true, copyBuffers: true });
  #lastError: Error | undefined;

  constructor(
    private readonly url: string,
    readonly prefix: string,
  ) {
    this.#commands = new Redis(url, OPTIONS);
    this.#subscriber = new Redis(url, OPTIONS);
    for (const connection of [this.#commands, this.#subscriber]) {
      connection.on('error', (error) => {
        this.#lastError = error;
      });
    }
    this.#subscriber.on('ready', () => {
      for (const topic of this.#topics.keys()) this.#subscriber.subscribe(topic).catch(ignore);
    });
    this.#subscriber.on('messageBuffer', (topic: Buffer, bytes: Buffer) => {
      this.#topics.get(topic.toString())?.(this.decode(bytes));
    });
  }

  async connect(): Promise<void> {
    try {
      await Promise.all([this.#commands.connect(), this.#subscriber.connect()]);
    } catch (error) {
      const cause = (this.#lastError ?? toError(error)).message;
      const { host } = new URL(this.url);
      throw new Error(`Redis at ${host} cannot be used (${cause}): start it, or check REDIS_URL`);
    }
  }

  /** Resolves if the listening connection works, with all earlier subscriptions in effect. */
  async checkHearing(): Promise<void> {
    await this.#subscriber.ping();
  }

  evaluate(script: string, keys: readonly string[], argument: string): Promise<unknown> {
    const named = keys.map((key) => this.prefix + key);
    return this.#commands.eval(script, named.length, ...named, argument).catch((error) => {
      // ioredis would name one of its own options as the cause.
      throw this.#commands.status === 'ready' ? error : new Error('The connection is lost');
    });
  }

  encode(message: unknown): Buffer {
    return Buffer.from(this.#packr.pack(message));
  }

  decode<T>(bytes: Uint8Array): T {
    return this.#packr.unpack(bytes);
  }

  /** May be lost on the way. */
  publish(topic: string, message: unknown): void {
    const { status, stream } = this.#commands;
    if (status !== 'ready' || stream.writableLength > MAX_UNSENT_BYTES) return;
    this.#commands.publish(this.prefix + topic, this.encode(message)).catch(ignore);
  }

  /** Lasts through reconnections. */
  subscribe<T>(topic: string, onMessage: (message: T) => void): void {
    this.#topics.set(this.prefix + topic, onMessage);
    this.#subscriber.subscribe(this.prefix + topic).catch(ignore);
  }

  unsubscribe(topic: string): void {
    this.#topics.delete(this.prefix + topic);
    this.#subscriber.unsubscribe(this.prefix + topic).catch(ignore);
  }

  async close(): Promise<void> {
    this.#topics.clear();
    const ended = [this.#commands, this.#subscriber].map(async (connection) => {
      const open = connection.status === 'ready';
      connection.disconnect();
      if (open) await once(connection, 'end').catch(ignore);
    });
    await Promise.all(ended);
  }
}

/** While Redis is down, the heartbeat is what reports it. */
function ignore(): void {}
