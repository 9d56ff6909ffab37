import type { Answer } from '../channel/messages.js';
import type { Request, SessionInfo } from '../protocol/envelope.js';
import type { Outgoing } from './outflow.js';

export interface Reply extends Answer {
  readonly session?: SessionInfo;
}

interface Slot {
  readonly name: string;
  readonly ref: Request['ref'];
  /** Known to be unanswered, should its reply be the gateway's own and not the game's. */
  readonly silent: boolean;
  reply: Reply | undefined;
  /** It may not leave yet, even with its reply. */
  held: boolean;
}

/**
 * Gives every request exactly one reply. A classic client pairs them by order alone, so a reply
 * waits for those before it, unless its request had a `ref`.
 */
export class Replies {
  /** By request number, in order. */
  readonly #slots = new Map<number, Slot>();
  #last = 0;

  constructor(private readonly send: (envelope: Outgoing) => void) {}

  get unanswered(): number {
    return this.#slots.size;
  }

  open(name: string, ref: Request['ref'], silent = false): number {
    this.#slots.set(++this.#last, { name, ref, silent, reply: undefined, held: false });
    return this.#last;
  }

  /** Keeps the reply back until the returned function is called. */
  hold(request: number): () => void {
    const slot = this.#slots.get(request);
    if (slot) slot.held = true;
    return () => {
      if (slot) slot.held = false;
      this.#release(request);
    };
  }

  /** Returns false if the request has its reply already. */
  answer(request: number, reply: Reply): boolean {
    const slot = this.#slots.get(request);
    if (!slot || slot.reply) return false;
    slot.reply = reply;
    this.#release(request);
    return true;
  }

  #release(request: number): void {
    const slot = this.#slots.get(request);
    if (slot?.ref !== undefined) this.#sendIfReady(request, slot);
    for (const [number, next] of this.#slots) {
      if (next.ref === undefined && !this.#sendIfReady(number, next)) break;
    }
  }

  #sendIfReady(request: number, slot: Slot): boolean {
    const { name, ref, reply, held } = slot;
    if (!reply || held) return false;
    this.#slots.delete(request);
    const { ok, args, detail, session, silent = slot.silent } = reply;
    if (silent && ref === undefined) return true;
    this.send({ args, request: name, result: ok ? 'ok' : 'error', ref, detail, session });
    return true;
  }
}
