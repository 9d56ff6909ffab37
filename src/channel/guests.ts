import { unreachable } from '../actor/index.js';
import { isMalformedPacket } from '../game/packets.js';
import type { Guest } from '../game/types.js';
import type { GameApi } from './game-api.js';
import type { GuestInput } from './messages.js';
import { type Referee, Refused } from './referee.js';
import type { World } from './world.js';

type InputOf<Type> = Extract<GuestInput, { type: Type }>;

/** Runs one tick's share of what guests do, each guest's in order. */
export class Guests {
  /** What must wait for the next tick. */
  readonly postponed: GuestInput[] = [];
  /** Whose further inputs wait: its packet crashed this tick, or the tick ran out of time. */
  readonly #benched = new Set<number>();
  /** The number of each guest's last packet that has had its turn. */
  readonly #handled = new Map<number, number>();

  constructor(
    private readonly world: World,
    private readonly referee: Referee,
    private readonly api: GameApi,
    private readonly paused: boolean,
  ) {}

  run(inputs: readonly GuestInput[]): void {
    for (const input of inputs) if (input.type === 'expel') this.referee.expelled.add(input.guest);
    for (const input of inputs) {
      if (this.#mustWait(input)) this.postponed.push(input);
      else this.#apply(input);
    }
    for (const guest of this.#handled.keys()) this.#acknowledge(guest);
  }

  #mustWait({ type, guest }: GuestInput): boolean {
    const { step, surroundings } = this.referee;
    // The bar on a packet that crashed lasts for this tick only, so it must not be put off.
    const barred = (): boolean => step.skip.some(({ player }) => player === guest);
    // Guests come last, so one packet always runs, or busy players could shut them out for good.
    const late = type === 'packet' && this.#handled.size > 0 && surroundings.outOfTime();
    if (late && !barred()) this.#benched.add(guest);
    return this.#benched.has(guest);
  }

  #apply(input: GuestInput): void {
    switch (input.type) {
      case 'join':
        this.#join(input);
        break;
      case 'packet':
        this.#receive(input);
        break;
      case 'leave':
      case 'expel':
        this.#leave(input.guest);
        break;
      default:
        unreachable(input);
    }
  }

  #join({ guest: id, protocol }: InputOf<'join'>): void {
    const { world, referee, api } = this;
    const record = { id, protocol };
    world.addGuest(record);
    // First, so that the guest is there to receive what `onGuestJoin` sends.
    const place = referee.outputs.push({ type: 'guest', guest: id, news: { type: 'joined' } }) - 1;
    const verdict = this.paused
      ? new Refused('channel_failed')
      : referee.hook('onGuestJoin', id, () =>
          api.game.onGuestJoin?.(api.channel, api.guest(record)),
        );
    if (!(verdict instanceof Refused)) return;
    const news = { type: 'join_refused', code: verdict.code } as const;
    referee.outputs[place] = { type: 'guest', guest: id, news };
    world.removeGuest(id);
  }

  #receive(input: InputOf<'packet'>): void {
    const { referee } = this;
    const { guest: id, seq } = input;
    const guest = this.api.channel.guest(id);
    if (!guest || referee.expelled.has(id)) return;
    const verdict = this.paused
      ? new Refused('channel_failed')
      : referee.run('packet', String(input.id), id, seq, () => this.#handle(guest, input));
    this.#handled.set(id, seq);
    if (!(verdict instanceof Refused)) return;
    if (verdict.code === 'channel_crashed') this.#benched.add(id);
    referee.emit({ type: 'guest', guest: id, news: { type: 'refused', code: verdict.code } });
  }

  #handle(guest: Guest, { bytes, id }: InputOf<'packet'>): unknown {
    const { game, channel } = this.api;
    try {
      return game.onPacket?.(channel, guest, bytes, id);
    } catch (thrown) {
      throw isMalformedPacket(thrown) ? new Refused('invalid_input') : thrown;
    }
  }

  #leave(id: number): void {
    const { world, referee, api } = this;
    const guest = api.channel.guest(id);
    if (!guest) return;
    referee.hook('onGuestLeave', id, () => api.game.onGuestLeave?.(api.channel, guest));
    world.removeGuest(id);
    this.#acknowledge(id);
    referee.emit({ type: 'guest', guest: id, news: { type: 'left' } });
  }

  #acknowledge(guest: number): void {
    const seq = this.#handled.get(guest);
    this.#handled.delete(guest);
    if (seq) this.referee.emit({ type: 'guest', guest, news: { type: 'handled', seq } });
  }
}
