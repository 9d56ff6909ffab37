import { Failure } from '../actor/index.js';
import type { Luggage } from '../channel/messages.js';
import type { CloseReason } from '../protocol/codes.js';
import type { Encoding } from '../protocol/envelope.js';
import { Refusal } from '../refusal.js';
import type { KeeperContext } from './context.js';
import type { Ledger } from './ledger.js';
import { type Line, nodeOf, type Traveller } from './messages.js';
import type { Outbox } from './outbox.js';
import type { Saver } from './saver.js';
import { Session, sameLine } from './session.js';
import type { SavedSession } from './succession.js';

/** How long a listener gets to find its channel's new owner. */
const TIME_TO_REJOIN = 5000;

/**
 * Who is in a channel, and the comings and goings that keep a player's data in one place: an
 * account is claimed in the database before it joins, and released by the save that holds its leave.
 */
export class Roster {
  readonly sessions = new Map<number, Session>();
  /** Accounts on their way out. Each resolves once the database has released it. */
  readonly #releases = new Map<number, Promise<unknown>>();
  /** The sessions that have corrections. Most updates find this empty, and look no further. */
  readonly #corrected = new Map<number, Session>();

  constructor(
    private readonly context: KeeperContext,
    private readonly ledger: Ledger,
    private readonly saver: Saver,
    private readonly outbox: Outbox,
  ) {}

  /** The sessions that take up a place. */
  get present(): Session[] {
    return [...this.sessions.values()].filter(({ dismissed }) => !dismissed);
  }

  async admit(traveller: Traveller): Promise<void> {
    const { account, luggage, encoding, line } = traveller;
    const player = account.id;
    if (this.sessions.has(player) || this.#releases.has(player)) throw inUse();
    const session = new Session(traveller, this.outbox);
    this.#enrol(session);
    try {
      const data = await this.#claim(traveller);
      this.ledger.inbox.push({ type: 'join', player, name: account.name, data, luggage });
      if (line) this.ledger.inbox.push({ type: 'watch', player, encoding });
      else this.#startGrace(session, traveller.away ?? 0);
      await session.arrived.promise;
    } catch (error) {
      session.arrived.reject(error);
      session.line = undefined;
      session.absence?.cancel();
      this.#strikeOff(session);
      // The caller goes on to another channel, which must find the account free.
      await this.#releases.get(player);
      throw error;
    }
  }

  /** The game has turned the player away, and the same commit's save releases the account. */
  refuse(session: Session, code: string): void {
    this.#track(session.id, this.saver.written);
    session.arrived.reject(new Failure(code));
  }

  /** Takes in a session from the channel's last owner. The channel has its player already. */
  adopt(saved: SavedSession, handedOver: boolean): void {
    const { directory, config } = this.context;
    const { line, token, away = 0 } = saved;
    const session = new Session({ ...saved, line: undefined }, this.outbox);
    Object.assign(session, {
      stage: 'playing',
      inside: true,
      formerLine: line,
      bound: saved.bound,
    });
    session.events.adrift = !handedOver;
    session.arrived.resolve();
    this.#enrol(session);

    const listening = line !== undefined && directory.isAlive(nodeOf(line.gateway));
    const grace = Math.max(listening ? TIME_TO_REJOIN : 0, token ? config.resumeGrace - away : 0);
    if (saved.dismissed || grace === 0) this.dismiss(session, 'timeout');
    else this.#startGrace(session, config.resumeGrace - grace);
  }

  /** Gives a session that is playing a new connection. */
  attach(session: Session, line: Line, encoding: Encoding): void {
    session.absence?.cancel();
    Object.assign(session, { absence: undefined, formerLine: undefined, line, encoding });
    this.ledger.inbox.push({ type: 'watch', player: session.id, encoding });
  }

  detach(session: Session, line: Line, final: boolean): void {
    if (!sameLine(session.line, line)) return;
    session.line = undefined;
    if (final || !session.token) {
      this.dismiss(session, 'logout');
      return;
    }
    this.ledger.inbox.push({ type: 'watch', player: session.id, encoding: undefined });
    this.#startGrace(session, 0);
  }

  /** Tells the client, and keeps the correction until its next update, in case it has not heard. */
  correct(session: Session, entity: string, json: string): void {
    if (!session.token) return;
    session.corrections.set(entity, json);
    this.#corrected.set(session.id, session);
    session.push('correct_entity', json);
  }

  forgetCorrections(player: number): void {
    const session = this.#corrected.get(player);
    if (!session) return;
    session.corrections.clear();
    this.#corrected.delete(player);
  }

  dismiss(session: Session, reason: CloseReason, message?: string): void {
    session.dismiss(reason, message);
    if (session.stage !== 'leaving') this.context.self.watch(this.vacate(session));
  }

  /** Frees an account for a newer login, also one that only the database thinks is here. */
  async evict(player: number): Promise<void> {
    const session = this.sessions.get(player);
    if (session) this.dismiss(session, 'replaced');
    else if (!this.#releases.has(player)) {
      const release = { account: player, data: undefined, release: true };
      this.saver.add({ players: [release] });
      this.#track(player, this.saver.written);
    }
    await this.#releases.get(player);
  }

  /** Takes the player out of the channel. Resolves once its data is saved and free to be claimed. */
  vacate(session: Session): Promise<Luggage | undefined> {
    const wasPlaying = session.stage === 'playing';
    session.stage = 'leaving';
    const leave = async (): Promise<Luggage> => {
      this.ledger.inbox.push({ type: 'leave', player: session.id });
      const luggage = await session.left.promise;
      await this.saver.written;
      this.#strikeOff(session);
      return luggage;
    };
    const neverCameIn = (): Promise<undefined> => this.saver.written.then(() => undefined);
    const leaving = wasPlaying ? leave() : session.arrived.promise.then(leave, neverCameIn);
    this.#track(session.id, leaving);
    return leaving;
  }

  /** Resolves once everybody is out, and saved. */
  async dismissAll(reason: CloseReason): Promise<void> {
    for (const session of this.sessions.values()) this.dismiss(session, reason);
    await this.settle();
  }

  /** Resolves once those who are on their way in or out have got there. */
  async settle(): Promise<void> {
    await Promise.allSettled([...this.sessions.values()].map(({ arrived }) => arrived.promise));
    await Promise.all(this.#releases.values());
  }

  #enrol(session: Session): void {
    this.sessions.set(session.id, session);
    if (session.corrections.size > 0) this.#corrected.set(session.id, session);
  }

  #strikeOff({ id }: Session): void {
    this.sessions.delete(id);
    this.#corrected.delete(id);
  }

  async #claim({ account }: Traveller): Promise<string> {
    const { storage, channel } = this.context;
    const claim = await storage.call({ type: 'claim', account, channel });
    if (claim.outcome === 'claimed') return claim.data;
    if (claim.outcome === 'held') throw inUse();
    throw new Refusal(claim.reason === 'banned' ? 'banned' : 'password_not_matched');
  }

  #startGrace(session: Session, away: number): void {
    const { self, config } = this.context;
    const left = Math.max(0, config.resumeGrace - away);
    const cancel = self.after(left, () => this.dismiss(session, 'timeout'));
    session.absence = { since: performance.now() - away, cancel };
  }

  #track(player: number, release: Promise<unknown>): void {
    this.#releases.set(player, release);
    void release.then(() => {
      if (this.#releases.get(player) === release) this.#releases.delete(player);
    });
  }
}

function inUse(): Failure {
  return new Failure('account_in_use');
}
