import { randomBytes } from 'node:crypto';
import { Failure, isFailure, type Ref, Turns } from '../actor/index.js';
import {
  PATIENCE,
  type Rejoining,
  type Resumption,
  type Traveller,
  type Visitor,
} from '../keeper/messages.js';
import { Refusal } from '../refusal.js';
import type { StorageMessage } from '../storage/messages.js';
import type { Channels } from './channels.js';
import type { Login } from './messages.js';

/** How often a login evicts a rival that logs in at the same moment, before it gives up. */
const MAX_ROUNDS = 8;
const EVICTION_TIMEOUT = 15_000;

/** These refusals are about the account, and the next channel would say the same. */
const FINAL = ['database_unavailable', 'banned', 'password_not_matched', 'account_in_use'];
const NO_ROOM = ['channel_full', 'channel_not_found'];

type Entry = { type: 'admit'; traveller: Traveller } | { type: 'admit_guest'; visitor: Visitor };

/** Gets a login, a guest or a returning session into a channel. */
export class Placement {
  /** The logins in progress, by account. */
  readonly #placing = new Map<number, Turns>();

  constructor(
    private readonly directory: Channels,
    private readonly storage: Ref<StorageMessage>,
  ) {}

  /** An account's logins take turns, so that the newest wins and no two throw each other out. */
  async place(login: Login): Promise<void> {
    const { id } = login.account;
    const turns = this.#placing.get(id) ?? new Turns();
    this.#placing.set(id, turns);
    try {
      await turns.take(() => this.#place(login));
    } finally {
      if (turns.idle) this.#placing.delete(id);
    }
  }

  placeGuest(visitor: Visitor, prefer: string | undefined): Promise<void> {
    const ids = this.directory.channels().toSorted((a, b) => +(b === prefer) - +(a === prefer));
    return this.#firstWithRoom({ type: 'admit_guest', visitor }, ids);
  }

  async #place({ account, line, encoding, resumable }: Login): Promise<void> {
    const token = resumable ? `${account.id}.${randomBytes(24).toString('base64url')}` : undefined;
    for (let round = 0; round < MAX_ROUNDS; round++) {
      try {
        await this.#evict(account.id, round > 0);
        return await this.#firstWithRoom({
          type: 'admit',
          traveller: { account, line, encoding, token },
        });
      } catch (error) {
        if (!isFailure(error, 'account_in_use')) throw error;
      }
    }
    throw new Refusal('server_busy');
  }

  /** Needs no database. A channel that cannot be asked may be the one, so that is no final no. */
  async resume(resumption: Resumption): Promise<void> {
    const { directory } = this;
    const answers = await Promise.allSettled(
      directory.channels().map((id) => directory.keeper(id).call({ type: 'resume', resumption })),
    );
    if (answers.some((answer) => answer.status === 'fulfilled' && answer.value)) return;
    const unsure = answers.some(({ status }) => status === 'rejected');
    throw new Refusal(unsure ? 'server_busy' : 'session_not_found');
  }

  /** Its session is most likely where it was. If it is nowhere, the player joins afresh. */
  async rejoin(rejoining: Rejoining): Promise<void> {
    const { directory } = this;
    const { account, channel, line, encoding, token, lastEvent, registered } = rejoining;
    const own = directory.channels().filter((id) => id === channel);
    const others = directory.channels().filter((id) => id !== channel);
    for (const ids of [own, others]) {
      const outcomes = await Promise.all(
        ids.map((id) => directory.keeper(id).call({ type: 'rejoin', rejoining })),
      );
      if (outcomes.includes('seated')) return;
      if (outcomes.includes('replaced')) throw new Failure('replaced');
    }
    await this.#evict(account.id, false);
    const events = { last: lastEvent, recent: [] };
    const luggage = { registered, entities: [], readyAt: 0 };
    const traveller = { account, line, encoding, token, events, luggage };
    await this.#firstWithRoom({ type: 'admit', traveller }, [...own, ...others]);
  }

  /** A rival that has not claimed the account yet is known only to its channel, so ask them all. */
  async #evict(player: number, contested: boolean): Promise<void> {
    const { directory, storage } = this;
    if (contested) {
      const dismissal = { type: 'dismiss', player, reason: 'replaced' } as const;
      await Promise.allSettled(
        directory.channels().map((id) => directory.keeper(id).call(dismissal)),
      );
    }
    const holder = await storage.call({ type: 'holder', account: player });
    if (holder === undefined) return;
    if (directory.channels().includes(holder) || !(await directory.isAbandoned(holder))) {
      await directory.keeper(holder).call({ type: 'evict', player }, EVICTION_TIMEOUT);
    } else {
      // A channel that was running when a process died, and is no longer wanted.
      await storage.call({ type: 'open_channel', channel: holder, empty: true });
    }
  }

  async #firstWithRoom(entry: Entry, ids = this.directory.channels()): Promise<void> {
    let refusal: unknown;
    for (const id of ids) {
      try {
        return await this.directory.keeper(id).call(entry, PATIENCE);
      } catch (error) {
        if (!isFailure(error) || FINAL.includes(error.code)) throw error;
        if (!NO_ROOM.includes(error.code)) refusal ??= error;
      }
    }
    throw refusal ?? new Refusal('server_full');
  }
}
