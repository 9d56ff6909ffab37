import { Refusal } from '../refusal.js';
import type { KeeperContext } from './context.js';
import type { GuestBook } from './guest-book.js';
import type { Ledger } from './ledger.js';
import type {
  Dismissal,
  Rejoining,
  RejoinOutcome,
  Resumption,
  Traveller,
  Visitor,
} from './messages.js';
import type { Moves } from './moves.js';
import type { Recovery } from './recovery.js';
import type { Roster } from './roster.js';
import { type Session, sameLine } from './session.js';
import type { Strikes } from './strikes.js';

interface Parts {
  readonly ledger: Ledger;
  readonly recovery: Recovery;
  readonly roster: Roster;
  readonly moves: Moves;
  readonly guests: GuestBook;
  readonly strikes: Strikes;
}

/** Seats a newcomer, a guest, a client that resumes or a listener that lost track, and shows them out. */
export class Door {
  constructor(
    private readonly context: KeeperContext,
    private readonly parts: Parts,
  ) {}

  async admit(traveller: Traveller): Promise<void> {
    const { recovery, roster, moves, strikes } = this.parts;
    const { id } = traveller.account;
    if (strikes.isOut(id)) throw new Refusal('quarantined');
    if (recovery.status === 'failed') throw new Refusal('channel_failed');
    // One who comes back from a refused move has its place still.
    const full = roster.present.length >= this.context.config.channelCapacity;
    if (full && !moves.underway.has(id)) throw new Refusal('channel_full');
    await roster.admit(traveller);
  }

  async admitGuest(visitor: Visitor): Promise<void> {
    if (this.parts.recovery.status === 'failed') throw new Refusal('channel_failed');
    await this.parts.guests.admit(visitor);
  }

  /** Takes over from any connection that the session still has. Answers false if it is not here. */
  async resume(resumption: Resumption): Promise<boolean> {
    const session = this.parts.moves.find(Number.parseInt(resumption.token, 10));
    if (!session?.hasToken(resumption.token)) return false;
    if (session.stage !== 'playing') throw new Refusal('server_busy');
    session.send({ type: 'dismissed', reason: 'replaced' });
    this.#reseat(session, resumption);
    return true;
  }

  async rejoin(rejoining: Rejoining): Promise<RejoinOutcome> {
    const { account, line, token, registered } = rejoining;
    const { ledger, moves } = this.parts;
    const session = moves.find(account.id);
    if (!session) return 'unknown';
    const own = token
      ? session.hasToken(token) && sameLine(session.line ?? line, line)
      : sameLine(session.line ?? session.formerLine, line);
    if (!own) return 'replaced';
    if (session.stage !== 'playing') throw new Refusal('server_busy');
    // It has asked twice. A second seat would bring the same events again.
    if (session.line) return 'seated';
    // It may have registered these after the last save. Nobody waits for ticket 0.
    for (const entity of registered) {
      ledger.inbox.push({ type: 'register', player: account.id, ticket: 0, entity });
    }
    this.#reseat(session, rejoining);
    return 'seated';
  }

  dismiss({ player, reason, message, line }: Dismissal): boolean {
    const session = this.parts.moves.find(player);
    if (!session || (line && !sameLine(session.line ?? session.formerLine, line))) return false;
    this.parts.roster.dismiss(session, reason, message);
    return true;
  }

  #reseat(session: Session, { line, encoding, lastEvent }: Omit<Resumption, 'token'>): void {
    const { recovery, roster, moves, ledger } = this.parts;
    roster.attach(session, line, encoding);
    session.seat(this.context, recovery.status, ledger.unanswered, lastEvent);
    // Without them, the client would undo what the game did while it was away.
    for (const json of session.corrections.values()) session.push('correct_entity', json);
    const { bound } = session;
    session.bound = undefined;
    if (bound !== undefined) this.context.self.watch(moves.moveForGame(session, bound));
  }
}
