import { unreachable } from '../actor/index.js';
import type { Ledger } from './ledger.js';
import type { PlayerMessage } from './messages.js';
import type { Moves } from './moves.js';
import type { Roster } from './roster.js';
import type { Session } from './session.js';
import type { Tickets } from './tickets.js';

interface Parts {
  readonly ledger: Ledger;
  readonly roster: Roster;
  readonly moves: Moves;
  readonly tickets: Tickets;
}

/** Turns what listeners send into the next tick's inputs. */
export class Inputs {
  constructor(private readonly parts: Parts) {}

  receive(message: PlayerMessage): void {
    const { roster, moves, tickets } = this.parts;
    // The channel ignores a stranger's update, so the busiest path need not look up its session.
    if (message.type === 'update' && !moves.underway.has(message.player)) {
      this.#update(message.player, message.bytes);
      return;
    }
    const session = roster.sessions.get(message.player);
    if (session?.stage === 'playing') {
      this.#fromPlayer(session, message);
      return;
    }
    const traveller = moves.underway.get(message.player);
    if (traveller) {
      traveller.hold(message);
    } else if (message.type === 'errand') {
      const ticket = tickets.open(message.line, message.request);
      tickets.answer(ticket, { ok: false, args: 'channel_changed' });
    }
  }

  #update(player: number, bytes: Uint8Array): void {
    this.parts.roster.forgetCorrections(player);
    this.parts.ledger.inbox.update(player, bytes);
  }

  #fromPlayer(session: Session, message: PlayerMessage): void {
    const { ledger, roster, tickets } = this.parts;
    const { player } = message;
    switch (message.type) {
      case 'update':
        this.#update(player, message.bytes);
        break;
      case 'errand': {
        // It was meant for the last keeper. Its listener sends it again, or gives it up.
        if (session.formerLine) break;
        const { errand, line, request } = message;
        const ticket = tickets.open(line, request);
        ledger.inbox.push(
          errand.type === 'register'
            ? { type: 'register', player, ticket, entity: errand.entity }
            : { type: 'action', player, action: { ticket, name: errand.name, arg: errand.arg } },
        );
        break;
      }
      case 'resync':
        ledger.inbox.push({ type: 'watch', player, encoding: session.encoding });
        break;
      case 'detach':
        roster.detach(session, message.line, message.final);
        break;
      default:
        unreachable(message);
    }
  }
}
