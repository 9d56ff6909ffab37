import { Failure, isFailure, toError, within } from '../actor/index.js';
import type { CloseReason } from '../protocol/codes.js';
import { Refusal } from '../refusal.js';
import type { KeeperContext } from './context.js';
import type { Ledger } from './ledger.js';
import { PATIENCE, type Traveller } from './messages.js';
import type { Roster } from './roster.js';
import type { Saver } from './saver.js';
import type { Session } from './session.js';

const PROBE_TIMEOUT = 2000;
const RETRY_DELAY = 250;

const ENDS_SESSION = new Map<string, CloseReason>([
  ['account_in_use', 'replaced'],
  ['banned', 'banned'],
  ['password_not_matched', 'password_changed'],
]);

/** Takes players to other channels: out of this one, through the database, and into the next. */
export class Moves {
  /** Sessions that have left the roster and have not been admitted elsewhere yet. */
  readonly underway = new Map<number, Session>();
  /** While the channel itself is on the move, the game's moves are left to its next owner. */
  #frozen = false;
  /** The moves in progress, from the first check on. A session has one at most. */
  readonly #moves = new Map<Session, Promise<void>>();

  constructor(
    private readonly context: KeeperContext,
    private readonly ledger: Ledger,
    private readonly roster: Roster,
    private readonly saver: Saver,
  ) {}

  /** Whatever can be foreseen fails before the player leaves. After a later refusal, it returns. */
  async move(session: Session, to: string): Promise<void> {
    if (to === this.context.channel) return;
    if (this.#moves.has(session)) throw new Refusal('channel_changed');
    const move = this.#move(session, to).finally(() => this.#moves.delete(session));
    this.#moves.set(session, move);
    await move;
  }

  /** A game may ask again in every tick until the player is gone, so the first request stands. */
  async moveForGame(session: Session, to: string): Promise<void> {
    // Without a token, a listener that has yet to find this keeper could not prove itself to the next.
    const later = this.#frozen || (session.formerLine !== undefined && !session.token);
    if (later) session.bound ??= to;
    if (later || this.#moves.has(session)) return;
    try {
      await this.move(session, to);
    } catch (error) {
      if (!isFailure(error)) throw error;
      const current = this.roster.sessions.get(session.id);
      if (current?.stage !== 'playing') return;
      current.push('move_failed', error.code, false);
      this.ledger.inbox.push({ type: 'move_failed', player: current.id, code: error.code });
    }
  }

  /** The live session of a player who is here, or on the way from here. */
  find(player: number): Session | undefined {
    const session = this.roster.sessions.get(player) ?? this.underway.get(player);
    return session?.dismissed ? undefined : session;
  }

  /** Starts no further move, and resolves once those in progress are over. */
  async freeze(): Promise<void> {
    this.#frozen = true;
    await Promise.allSettled(this.#moves.values());
  }

  /** Resolves once nobody is left here, nor on the way from here. Nobody may be admitted by then. */
  async evacuate(to: readonly string[]): Promise<void> {
    const evacuate = async (session: Session): Promise<void> => {
      await session.arrived.promise.catch(() => {});
      await this.#relocate(session, to, 'channel_stopped');
    };
    await Promise.all(this.roster.present.map(evacuate));
    await Promise.allSettled(this.#moves.values());
  }

  async #move(session: Session, to: string): Promise<void> {
    const { directory, channel } = this.context;
    const target = await directory.keeper(to).call({ type: 'describe' });
    if (target.status === 'stopping') throw new Refusal('channel_not_found');
    if (target.status === 'failed') throw new Refusal('channel_failed');
    if (target.status === 'running' && target.players >= target.capacity)
      throw new Refusal('channel_full');
    await this.#probeDatabase();
    const refusal = await this.#relocate(session, [to, channel], 'server_error');
    if (refusal) throw refusal;
  }

  async #probeDatabase(): Promise<void> {
    const down = (): Refusal => new Refusal('database_unavailable');
    if (!this.saver.healthy) throw down();
    await within(PROBE_TIMEOUT, this.context.storage.call({ type: 'ping' }), down);
  }

  /** Tries each channel in turn. Returns why the first one would not do, if it would not. */
  async #relocate(
    session: Session,
    channels: readonly string[],
    otherwise: CloseReason,
  ): Promise<Failure | undefined> {
    if (session.stage !== 'playing') return new Refusal('channel_changed');
    this.underway.set(session.id, session);
    const luggage = await this.roster.vacate(session);
    let firstRefusal: Failure | undefined;
    for (const channel of channels) {
      if (session.dismissed) break;
      const refusal = await this.#offer(channel, session, () => session.pack(luggage));
      if (!refusal) return this.#handOver(session, channel) ?? firstRefusal;
      firstRefusal ??= refusal;
      const reason = ENDS_SESSION.get(refusal.code);
      if (reason) session.dismiss(reason);
    }
    session.dismiss(otherwise);
    this.#forget(session);
    return firstRefusal;
  }

  /** If the database goes down between the two channels, the player waits for it there. */
  async #offer(
    channel: string,
    session: Session,
    pack: () => Traveller,
  ): Promise<Failure | undefined> {
    const { directory, self } = this.context;
    try {
      await directory.keeper(channel).call({ type: 'admit', traveller: pack() }, PATIENCE);
      return undefined;
    } catch (error) {
      if (!isFailure(error)) return new Failure('server_error', toError(error).message);
      if (error.code !== 'database_unavailable' || session.dismissed) return error;
      await self.sleep(RETRY_DELAY);
      return this.#offer(channel, session, pack);
    }
  }

  /** Passes on whatever reached this channel while the player was on its way. */
  #handOver(session: Session, channel: string): undefined {
    const keeper = this.context.directory.keeper(channel);
    const { id: player, dismissed: reason } = session;
    this.#forget(session);
    for (const message of session.held) keeper.cast(message);
    if (reason) keeper.call({ type: 'dismiss', player, reason }).catch(() => {});
  }

  #forget(session: Session): void {
    session.line = undefined;
    session.absence?.cancel();
    if (this.underway.get(session.id) === session) this.underway.delete(session.id);
  }
}
