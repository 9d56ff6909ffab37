import { Actor, type Behaviour, unreachable } from '../actor/index.js';
import type { Mail } from '../keeper/messages.js';
import { type CloseReason, RETRYABLE } from '../protocol/codes.js';
import { type Encoding, type Push, UPDATE } from '../protocol/envelope.js';
import { HEARTBEAT_TIMEOUT } from '../protocol/limits.js';
import type { Presence } from './context.js';
import type { ExpressLane } from './express-lane.js';
import { Intake, type Received } from './intake.js';
import { CONNECTION_LIMITS } from './limits.js';
import { Outflow } from './outflow.js';
import { rejoin } from './rejoin.js';
import { Replies } from './replies.js';
import { Requests, type Stage } from './requests.js';
import type { ListenerContext, ListenerMessage } from './seat.js';
import { Tether } from './tether.js';
import type { Connection } from './transport.js';

const SILENCE_LIMIT = HEARTBEAT_TIMEOUT / 1000;
const SECONDS_PER_HEARTBEAT = 10;
/** At shutdown, how long replies that are on their way may take. */
const DRAIN_TIMEOUT = 1000;
const OWN_FAULT: readonly CloseReason[] = ['too_large', 'flooding', 'too_slow', 'timeout'];

export function startListener(
  connection: Connection,
  lane: ExpressLane,
  context: ListenerContext,
): Actor<ListenerMessage> {
  const name = `listener ${context.line.connection}`;
  return new Actor<ListenerMessage>(name, (self) => {
    lane.listener = self;
    return new Listener(self, connection, lane, context);
  });
}

/** Serves one connection, from its first byte to its last. */
class Listener implements Behaviour<ListenerMessage>, Stage {
  tether: Tether | undefined;
  encoding: Encoding | undefined;

  readonly #in: Intake;
  readonly #out: Outflow;
  readonly #replies: Replies;
  readonly #requests: Requests;
  #closeReason: CloseReason | undefined;
  #draining = false;
  #silentSeconds = 0;
  #seconds = 0;

  constructor(
    private readonly self: Actor<ListenerMessage>,
    private readonly connection: Connection,
    private readonly lane: ExpressLane,
    private readonly context: ListenerContext,
  ) {
    this.#in = new Intake({
      offer: (received) => this.#offer(received),
      overflow: (reason) => this.#close(reason),
    });
    this.#out = new Outflow(connection, context.clock, context.tally);
    this.#replies = new Replies((envelope) => this.#out.send(envelope));
    this.#requests = new Requests(self, context, this, this.#replies);
  }

  get address(): string {
    return this.connection.address;
  }

  receive(message: ListenerMessage): void {
    this.#closeLane();
    switch (message.type) {
      case 'data':
        this.#silentSeconds = 0;
        this.#in.push(message.bytes, message.endOfMessage);
        this.#flush();
        break;
      case 'snapshot':
        if (this.#out.snapshot(message.tick, message.previous, message.frames[0]))
          this.tether?.resync();
        this.#flush();
        break;
      case 'mail':
        this.#open(message.mail);
        break;
      case 'flush':
        this.#flush();
        break;
      case 'second_passed':
        this.lane.renewAllowance();
        this.#checkHealth();
        break;
      case 'channel_lost':
        this.#onChannelLost(message.handedOver);
        break;
      case 'node_lost':
        this.#onNodeLost(message.node);
        break;
      case 'closed':
        this.self.exit();
        break;
      default:
        unreachable(message);
    }
    if (message.type !== 'mail') this.#openLaneIfIdle();
  }

  greet(encoding: Encoding): void {
    this.encoding = encoding;
    this.#in.encoding = encoding;
    this.#out.encoding = encoding;
  }

  logOut(): void {
    this.#close('logout');
  }

  async drain(): Promise<void> {
    this.#closeLane();
    this.#in.close();
    this.#draining = true;
    this.#flush();
    await this.self.sleep(DRAIN_TIMEOUT);
    this.#close('shutdown');
  }

  dispose(crash: Error | undefined): void {
    const { tether, context } = this;
    const reason = crash ? 'server_error' : this.#closeReason;
    this.#closeLane();
    this.#in.close();
    if (tether) {
      tether.release(reason !== undefined && !RETRYABLE[reason]);
      const presence = this.#presence(tether);
      context.presence.cast({
        type: 'disconnected',
        ...presence,
        reason: reason ?? 'connection_lost',
      });
    }
    try {
      if (crash) this.#sayGoodbye('server_error');
    } finally {
      this.connection.close();
    }
  }

  #openLaneIfIdle(): void {
    const { tether } = this;
    if (!tether || tether.lost || !this.#in.idle || this.#requests.busy) return;
    this.lane.open(tether.seat, this.encoding === 'binary', this.#out.base);
  }

  #closeLane(): void {
    const { lastUpdate, lastSnapshot } = this.lane.close();
    if (lastSnapshot) this.#out.noteSnapshot(lastSnapshot.tick, lastSnapshot.bytes);
    if (!lastUpdate || !this.tether) return;
    this.tether.lastUpdate = lastUpdate;
    this.#silentSeconds = 0;
  }

  #offer(received: Received): boolean {
    if (!(received instanceof Uint8Array)) {
      if (!this.#requests.canStart(received)) return false;
      this.#requests.start(received, received.overLimit);
    } else if (this.#requests.busy) {
      return false;
    } else if (this.tether) {
      this.tether.update(received);
    } else {
      this.context.tally.refuse('not_authenticated');
      if (this.encoding)
        this.#out.send({ request: UPDATE, result: 'error', args: 'not_authenticated' });
    }
    return true;
  }

  #open(mail: Mail): void {
    switch (mail.type) {
      case 'seated':
        this.#takeSeat(mail);
        break;
      case 'answer':
        this.tether?.onAnswer(mail.request, mail.answer);
        this.#requests.answer(mail.request, mail.answer);
        break;
      case 'event':
        if (this.tether) this.tether.lastEvent = mail.seq;
        this.#out.send({ request: 'event', result: 'ok', args: mail.json, seq: mail.seq });
        break;
      case 'push': {
        const { name: request, ok, args, entity: entity_id } = mail;
        // Sent again to a new keeper, that update would undo the correction.
        if (this.tether && request === 'correct_entity') this.tether.lastUpdate = undefined;
        this.#out.send({ request, result: ok ? 'ok' : 'error', args, entity_id });
        break;
      }
      case 'dismissed':
        this.#close(mail.reason, mail.message);
        break;
      default:
        unreachable(mail);
    }
  }

  #takeSeat(seated: Extract<Mail, { type: 'seated' }>): void {
    const { channel, session } = seated;
    const isFirst = !this.tether;
    this.tether?.reseat(seated);
    this.tether ??= new Tether(this.context, seated);
    this.#out.changeSource();
    if (!this.#requests.onSeated(this.tether.seat, session)) {
      // A login that was given up on has gone through after all, and the client does not know.
      if (isFirst) {
        this.#close('server_error');
        return;
      }
      this.#push('channel_status', JSON.stringify({ id: channel, status: session?.status }));
    }
    if (isFirst) this.context.presence.cast({ type: 'connected', ...this.#presence(this.tether) });
  }

  #onChannelLost(handedOver: boolean): void {
    const { self, context, tether } = this;
    if (!tether || tether.lost) return;
    this.#answerUnknown(tether.lose(handedOver));
    const search = rejoin(self, context, tether, this.#out.encoding);
    self.watch(search.then((reason) => reason && this.#close(reason)));
  }

  #onNodeLost(node: string): void {
    if (this.tether?.seat.node === node) this.#onChannelLost(false);
    else if (this.tether) this.#answerUnknown(this.tether.loseFormerNode(node));
  }

  #answerUnknown(requests: readonly number[]): void {
    for (const each of requests)
      this.#requests.answer(each, { ok: false, args: 'outcome_unknown' });
    this.#flush();
  }

  /** Counted in calls, not by the clock, so that a pause of the server is not held against anyone. */
  #checkHealth(): void {
    const silent = ++this.#silentSeconds;
    const loitering = ++this.#seconds > CONNECTION_LIMITS.secondsToLogIn && !this.tether;
    if (loitering || (this.encoding && silent > SILENCE_LIMIT)) {
      this.#close('timeout');
      return;
    }
    if (this.#out.checkStall()) {
      this.#close('too_slow');
      return;
    }
    if (silent % SECONDS_PER_HEARTBEAT !== 0) return;
    this.#push('heartbeat', null);
    this.#flush();
  }

  #flush(): void {
    if (!this.self.alive) return;
    this.#in.resume();
    if (this.#out.flush() && this.#out.overflowing) this.#close('too_slow');
    else if (this.#draining && this.#replies.unanswered === 0) this.#close('shutdown');
  }

  #close(reason: CloseReason, message?: string): void {
    if (!this.self.alive) return;
    if (OWN_FAULT.includes(reason)) {
      this.context.tally.refuse(reason);
      const player = this.tether?.seat.name;
      this.context.log.info({ address: this.address, player, reason }, 'Closed a connection');
    }
    this.#closeReason = reason;
    this.#sayGoodbye(reason, message);
    this.self.exit();
  }

  #sayGoodbye(reason: CloseReason, message?: string): void {
    this.#push('close', JSON.stringify({ reason, retryable: RETRYABLE[reason], message }));
    this.#out.flush();
  }

  /** A classic client would take a push for the reply to its next request. */
  #push(request: Push, args: string | null): void {
    if (this.encoding) this.#out.send({ request, result: 'ok', args });
  }

  #presence({ seat }: Tether): { connection: number; player: Presence } {
    const player = {
      id: seat.player,
      name: seat.name,
      channel: seat.channel,
      address: this.address,
    };
    return { connection: this.context.line.connection, player };
  }
}
