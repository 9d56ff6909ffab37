import { sql } from 'kysely';
import { type Behaviour, unreachable } from '../actor/index.js';
import { Accounts } from './accounts.js';
import { Channels } from './channels.js';
import { ClockTable } from './clock.js';
import { openDatabase } from './database.js';
import { explain, hasCode } from './errors.js';
import type { StorageMessage } from './messages.js';
import type { Database } from './schema.js';
import type { DatabaseTarget } from './target.js';

const DEADLOCK_RETRIES = 3;

/** Answers every call with a promise, so that a slow query holds up no other. */
export class Storage implements Behaviour<StorageMessage> {
  readonly #running = new Set<Promise<unknown>>();
  #db: Database | undefined;

  constructor(private readonly target: DatabaseTarget) {}

  async start(): Promise<void> {
    this.#db = await openDatabase(this.target);
  }

  receive(message: StorageMessage): void {
    const db = this.#db;
    if (!db) throw new Error('Storage got a message before it had started');
    const accounts = new Accounts(db);
    const channels = new Channels(db);
    const clock = new ClockTable(db);

    switch (message.type) {
      case 'ping':
        this.#answer(message, async () => {
          await sql`select 1`.execute(db);
        });
        break;
      case 'find_account':
        this.#answer(message, () => accounts.find(message.name));
        break;
      case 'create_account':
        this.#answer(message, () => accounts.create(message.name, message.passwordHash));
        break;
      case 'set_banned':
        this.#answer(message, () => accounts.setBanned(message.name, message.banned));
        break;
      case 'revocations':
        this.#answer(message, () => accounts.revocations());
        break;
      case 'holder':
        this.#answer(message, () => accounts.holder(message.account));
        break;
      case 'claim':
        this.#answer(message, () => accounts.claim(message.account, message.channel));
        break;
      case 'open_channel':
        this.#answer(message, () => channels.open(message.channel, message.empty));
        break;
      case 'save':
        this.#answer(message, () => channels.save(message.save));
        break;
      case 'channel_choices':
        this.#answer(message, () => channels.choices());
        break;
      case 'choose_channel':
        this.#answer(message, () => channels.choose(message.choice));
        break;
      case 'read_clock':
        this.#answer(message, async () => ({
          anchor: await clock.read(),
          savedTick: await channels.savedTick(),
        }));
        break;
      case 'write_clock':
        this.#answer(message, () => clock.write(message.anchor));
        break;
      default:
        unreachable(message);
    }
  }

  async drain(): Promise<void> {
    while (this.#running.size > 0) await Promise.allSettled(this.#running);
  }

  async dispose(): Promise<void> {
    await this.#db?.destroy();
  }

  #answer<T>(call: { reply: (result: Promise<T>) => void }, work: () => Promise<T>): void {
    const result = this.#attempt(work, DEADLOCK_RETRIES);
    const forget = (): boolean => this.#running.delete(result);
    this.#running.add(result);
    result.then(forget, forget);
    call.reply(result);
  }

  /** MySQL ends a deadlock by rolling one side back completely, so that side can run again. */
  async #attempt<T>(work: () => Promise<T>, retries: number): Promise<T> {
    try {
      return await work();
    } catch (error) {
      if (retries > 0 && hasCode(error, 'ER_LOCK_DEADLOCK'))
        return this.#attempt(work, retries - 1);
      throw explain(error, this.target);
    }
  }
}
