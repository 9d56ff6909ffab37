import { unreachable } from '../actor/index.js';
import type { Output } from '../channel/messages.js';
import { UPDATE } from '../protocol/envelope.js';
import type { KeeperContext } from './context.js';
import type { GuestBook } from './guest-book.js';
import type { Ledger } from './ledger.js';
import type { Moves } from './moves.js';
import type { Recovery } from './recovery.js';
import type { Roster } from './roster.js';
import type { Saver } from './saver.js';
import type { Session } from './session.js';
import type { Tickets } from './tickets.js';

type PlayerOutput = Extract<Output, { player: number }>;

interface Parts {
  readonly ledger: Ledger;
  readonly recovery: Recovery;
  readonly saver: Saver;
  readonly roster: Roster;
  readonly moves: Moves;
  readonly guests: GuestBook;
  readonly tickets: Tickets;
}

/** Does what a committed tick has asked for. The commit's save is with the saver by then. */
export class Outputs {
  constructor(
    private readonly context: KeeperContext,
    private readonly parts: Parts,
  ) {}

  carryOut(output: Output): void {
    const { ledger, saver, roster, guests, tickets } = this.parts;
    switch (output.type) {
      case 'task':
        this.context.self.watch(ledger.runTask(output.task));
        break;
      case 'reply':
        if (output.durable) tickets.answerWhenSaved(output.ticket, output.answer, saver.written);
        else tickets.answer(output.ticket, output.answer);
        break;
      case 'broadcast':
        for (const session of roster.sessions.values()) {
          if (session.inside) session.event(output.json);
        }
        break;
      case 'guest':
        guests.carryOut(output.guest, output.news);
        break;
      case 'broadcast_packet':
        guests.broadcast(output.packet);
        break;
      default: {
        const session = roster.sessions.get(output.player);
        if (session) this.#forPlayer(session, output);
      }
    }
  }

  #forPlayer(session: Session, output: PlayerOutput): void {
    const { self, metrics } = this.context;
    const { ledger, recovery, roster, moves } = this.parts;
    switch (output.type) {
      case 'joined':
        session.inside = true;
        if (session.stage === 'arriving') session.stage = 'playing';
        session.seat(this.context, recovery.status, ledger.unanswered);
        session.arrived.resolve();
        break;
      case 'join_refused':
        roster.refuse(session, output.code);
        break;
      case 'left':
        session.inside = false;
        session.left.resolve(output.luggage);
        break;
      case 'event':
        if (session.inside) session.event(output.json);
        break;
      case 'update_refused': {
        const { code: args, entity } = output;
        metrics.countRefusal(args);
        if (session.token) session.send({ type: 'push', name: UPDATE, ok: false, args, entity });
        break;
      }
      case 'correction':
        roster.correct(session, output.entity, output.json);
        break;
      case 'kick':
        // After the rest of this commit, which holds the reply to the message that led to it.
        queueMicrotask(() => {
          if (!session.dismissed) roster.dismiss(session, 'kicked', output.message);
        });
        break;
      case 'move':
        self.watch(moves.moveForGame(session, output.channel));
        break;
      default:
        unreachable(output);
    }
  }
}
