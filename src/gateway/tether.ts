import type { Answer } from '../channel/messages.js';
import type { Errand, Mail, Rejoining } from '../keeper/messages.js';
import type { Encoding } from '../protocol/envelope.js';
import { LIMITS } from '../protocol/limits.js';
import type { ListenerContext, Seat } from './seat.js';

type Seated = Extract<Mail, { type: 'seated' }>;

/**
 * A listener's tie to its channel. It remembers enough to carry on if the channel's keeper is lost,
 * as when a node dies or hands the channel over, without the client taking part.
 */
export class Tether {
  seat: Seat;
  /** Whether the keeper is gone, and no other has seated the player yet. */
  lost = false;
  lastEvent = 0;
  #seated: Seated;
  lastUpdate: Uint8Array | undefined;
  readonly #registered: string[] = [];
  /** By request number, in order, each with the node that it was sent to. */
  readonly #unanswered = new Map<number, { errand: Errand; node: string }>();

  constructor(
    private readonly context: ListenerContext,
    seated: Seated,
  ) {
    this.#seated = seated;
    this.seat = this.#takeSeat();
  }

  /** Whether the game has declared this message as unanswered. */
  isSilent(name: string): boolean {
    return this.#seated.unanswered.includes(name);
  }

  update(bytes: Uint8Array): void {
    this.lastUpdate = bytes;
    if (!this.lost) this.seat.keeper.cast({ type: 'update', player: this.seat.player, bytes });
  }

  /** Asks for a full snapshot. */
  resync(): void {
    this.seat.keeper.cast({ type: 'resync', player: this.seat.player });
  }

  send(request: number, errand: Errand): void {
    const { keeper, player, node } = this.seat;
    this.#unanswered.set(request, { errand, node });
    if (!this.lost)
      keeper.cast({ type: 'errand', player, line: this.context.line, request, errand });
  }

  onAnswer(request: number, { ok }: Answer): void {
    const errand = this.#unanswered.get(request)?.errand;
    this.#unanswered.delete(request);
    if (!ok || errand?.type !== 'register') return;
    // The first ids tend to be the player's own body, and the newest whatever else is alive.
    const { entitiesPerPlayer } = LIMITS;
    const count = this.#registered.push(errand.entity);
    if (count > entitiesPerPlayer) this.#registered.splice(entitiesPerPlayer / 2, 1);
  }

  /**
   * A keeper that has handed over answered all that it ran, so the rest can be sent again. After any
   * other loss a message may have run, and must not run twice: these are returned, and forgotten.
   */
  lose(handedOver: boolean): number[] {
    this.lost = true;
    return handedOver ? [] : this.#giveUp([...this.#unanswered.keys()]);
  }

  /** As `lose`, for what a node had yet to pass on when the player moved to another. */
  loseFormerNode(node: string): number[] {
    const stranded = [...this.#unanswered].filter(([, sent]) => sent.node === node);
    for (const [request, { errand }] of stranded) {
      if (errand.type === 'register') this.send(request, errand);
    }
    return this.#giveUp(stranded.map(([request]) => request));
  }

  rejoining(encoding: Encoding): Rejoining {
    const { account, channel, session } = this.#seated;
    const { line } = this.context;
    const [registered, lastEvent] = [this.#registered, this.lastEvent];
    return { account, channel, line, encoding, token: session?.token, lastEvent, registered };
  }

  reseat(seated: Seated): void {
    this.#seated = seated;
    this.seat = this.#takeSeat();
    if (!this.lost) return;
    this.lost = false;
    for (const [request, { errand }] of this.#unanswered) this.send(request, errand);
    if (this.lastUpdate) this.update(this.lastUpdate);
  }

  /** With `final`, the session ends. Otherwise a `hello` player may resume. */
  release(final: boolean): void {
    const { keeper, player, channel } = this.seat;
    const { line, lobby } = this.context;
    this.context.subscribe(undefined);
    keeper.cast({ type: 'detach', player, line, final });
    // That keeper may be gone, unknown to the listener, and the next would keep the token valid.
    if (final && this.#seated.session) lobby.cast({ type: 'end_session', channel, player, line });
  }

  /** Registering an id twice does no harm, so only the game's messages are given up. */
  #giveUp(requests: number[]): number[] {
    const unsure = requests.filter((each) => this.#unanswered.get(each)?.errand.type === 'action');
    for (const request of unsure) this.#unanswered.delete(request);
    return unsure;
  }

  #takeSeat(): Seat {
    const { channel, node, account, session } = this.#seated;
    const keeper = this.context.keeper(channel, node);
    const seat = { channel, node, player: account.id, name: account.name, keeper };
    this.lastEvent = session?.last_event ?? 0;
    this.context.subscribe(seat);
    return seat;
  }
}
