import { timingSafeEqual } from 'node:crypto';
import { Deferred } from '../actor/index.js';
import type { Luggage } from '../channel/messages.js';
import type { CloseReason } from '../protocol/codes.js';
import type { Encoding, Push, SessionInfo } from '../protocol/envelope.js';
import type { Account } from '../storage/messages.js';
import { EventLog } from './event-log.js';
import type { Line, Mail, PlayerMessage, Traveller } from './messages.js';
import type { Outbox } from './outbox.js';

/** A player's stay in a channel. With a token, it outlives its connection. */
export class Session {
  readonly account: Account;
  readonly token: string | undefined;
  readonly events: EventLog;
  /** By entity, the last correction since the client's last update. */
  readonly corrections: Map<string, string>;
  encoding: Encoding;
  stage: 'arriving' | 'playing' | 'leaving' = 'arriving';
  /** Whether the game has it: from the commit of its join to that of its leave. */
  inside = false;
  /** Why it was ended, once it is. */
  dismissed: CloseReason | undefined;

  /** Whether the channel let it in. */
  readonly arrived = new Deferred();
  readonly left = new Deferred<Luggage>();
  /** What its listener sent while it was between channels, for the next one. */
  readonly held: PlayerMessage[] = [];
  /** When it lost its connection, and how to call off the end of its grace. */
  absence: { since: number; cancel: () => void } | undefined;
  /** Where it was under the channel's last owner, until its listener is heard from. */
  formerLine: Line | undefined;
  /** Where the game wants it, but could not move it while the channel was being handed over. */
  bound: string | undefined;

  #line: Line | undefined;

  constructor(
    traveller: Traveller,
    private readonly outbox: Outbox,
  ) {
    this.account = traveller.account;
    this.token = traveller.token;
    this.encoding = traveller.encoding;
    this.events = new EventLog(traveller.events);
    this.corrections = new Map(traveller.corrections);
    this.line = traveller.line;
  }

  get id(): number {
    return this.account.id;
  }

  get line(): Line | undefined {
    return this.#line;
  }

  set line(line: Line | undefined) {
    this.outbox.countLine(this.#line, -1);
    this.outbox.countLine(line, 1);
    this.#line = line;
  }

  hasToken(token: string): boolean {
    const [own, given] = [Buffer.from(this.token ?? ''), Buffer.from(token)];
    return own.length > 0 && own.length === given.length && timingSafeEqual(own, given);
  }

  send(mail: Mail): void {
    this.outbox.send(this.#line, mail);
  }

  /** Tells the listener that it is in, and sends the events after number `seen`. */
  seat(
    { channel, node }: { readonly channel: string; readonly node: string },
    status: SessionInfo['status'],
    unanswered: readonly string[],
    seen: number = this.events.last,
  ): void {
    const { token, events, account } = this;
    const someLost = events.anchor(seen);
    const missed = events.after(seen);
    const last_event = missed ? seen : events.last;
    const info = {
      name: account.name,
      channel,
      status,
      last_event,
      missed_events: someLost || !missed,
    };
    const session = token === undefined ? undefined : { token, ...info };
    this.send({ type: 'seated', channel, node, account, session, unanswered });
    for (const [index, json] of (missed ?? []).entries()) {
      this.send({ type: 'event', seq: seen + 1 + index, json });
    }
  }

  event(json: string): void {
    if (this.token) this.send({ type: 'event', seq: this.events.add(json), json });
  }

  push(name: Push, args: string, ok = true): void {
    if (this.token) this.send({ type: 'push', name, ok, args });
  }

  /** Closes its connection, and voids its token. */
  dismiss(reason: CloseReason, message?: string): void {
    this.dismissed ??= reason;
    // A listener that has yet to find this keeper would otherwise join afresh, kicked or not.
    const line = this.#line ?? (reason === 'timeout' ? undefined : this.formerLine);
    this.outbox.send(line, { type: 'dismissed', reason, message });
    this.line = undefined;
    this.absence?.cancel();
  }

  hold(message: PlayerMessage): void {
    // The next channel would take the closed connection for a lost one, and keep the token valid.
    if (message.type === 'detach' && message.final && sameLine(this.line, message.line))
      this.dismiss('logout');
    if (message.type === 'update' && this.held.at(-1)?.type === 'update') this.held.pop();
    this.held.push(message);
  }

  pack(luggage: Luggage | undefined): Traveller {
    const { account, line, encoding, token, absence } = this;
    const events = { last: this.events.last, recent: this.events.recent };
    const away = absence && performance.now() - absence.since;
    const corrections = [...this.corrections];
    return { account, line, encoding, token, events, corrections, luggage, away };
  }
}

export function sameLine(a: Line | undefined, b: Line): boolean {
  return a?.gateway === b.gateway && a.connection === b.connection;
}
