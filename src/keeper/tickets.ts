import type { Answer } from '../channel/messages.js';
import type { KeeperContext } from './context.js';
import type { Line } from './messages.js';
import type { Outbox } from './outbox.js';

const DURABLE_TIMEOUT = 5000;

/** Remembers who is waiting for each of the channel's replies. Each is answered once. */
export class Tickets {
  readonly #open = new Map<number, { line: Line; request: number }>();
  #last = 0;

  constructor(
    private readonly context: KeeperContext,
    private readonly outbox: Outbox,
  ) {}

  open(line: Line, request: number): number {
    this.#open.set(++this.#last, { line, request });
    return this.#last;
  }

  answer(ticket: number, answer: Answer): void {
    const asker = this.#open.get(ticket);
    this.#open.delete(ticket);
    if (asker) this.outbox.send(asker.line, { type: 'answer', request: asker.request, answer });
  }

  /** The message has taken effect either way; the player learns whether that is safe yet. */
  answerWhenSaved(ticket: number, answer: Answer, saved: Promise<void>): void {
    const cancel = this.context.self.after(DURABLE_TIMEOUT, () =>
      this.answer(ticket, { ...answer, ok: false, args: 'not_saved_yet' }),
    );
    void saved.then(() => {
      cancel();
      this.answer(ticket, answer);
    });
  }
}
