import { toError } from '../actor/index.js';
import type { Services } from '../keeper/context.js';
import type { RedisBus } from './redis.js';
import { beat, NODE_TIMEOUT, otherTimeStep, type View } from './register.js';

export const BEAT_INTERVAL = 250;
/**
 * After Redis has been away or has forgotten the nodes, how long they get to report back. One whose
 * connection went silent needs most of that to notice and to connect again.
 */
const SETTLE_TIME = NODE_TIMEOUT;
const NEWS = 'news';

export interface Standing {
  willing(): boolean;
  claims(): readonly string[];
  /** A fresh view. Until it is `settled`, a node or a lease that it lacks may only be late. */
  onView(view: View, settled: boolean): void;
}

/** Keeps this node in the cluster's register, and its view and its clock up to date. */
export class Membership {
  view: View = { nodes: [], leases: new Map(), elapsed: undefined, known: false };
  /** Whether the last beat got through. */
  connected = false;
  #joined = false;
  #left = false;
  #settledAt = 0;
  #running: Promise<unknown> = Promise.resolve();
  #next: Promise<boolean> | undefined;

  constructor(
    private readonly services: Pick<Services, 'node' | 'config' | 'clock' | 'log'>,
    private readonly bus: RedisBus,
    private readonly standing: Standing,
  ) {}

  async join(): Promise<void> {
    this.bus.subscribe(NEWS, () => void this.refresh());
    await this.#beat().catch((error) => {
      const timeStep = otherTimeStep(error);
      throw new Error(
        timeStep
          ? `The cluster runs with TIME_STEP=${timeStep}, and every node needs the same`
          : `Redis refuses the cluster's script: ${error.message}`,
      );
    });
    this.#joined = true;
    this.announce();
  }

  /** Beats once more, after any beat that is under way. Resolves with whether it got through. */
  refresh(): Promise<boolean> {
    this.#next ??= this.#running.then(() => {
      this.#next = undefined;
      return this.#left
        ? false
        : this.#beat().then(
            () => true,
            (error) => this.#onFailure(error),
          );
    });
    this.#running = this.#next;
    return this.#next;
  }

  /** Has every node look at the register now, rather than at its next beat. */
  announce(): void {
    this.bus.publish(NEWS, null);
  }

  /** Gives up every lease at once. If Redis is down, they run out instead. */
  async leave(): Promise<void> {
    this.#left = true;
    await this.#running;
    await this.#beat().catch(() => {});
    this.announce();
  }

  async #beat(): Promise<void> {
    const { node, config, clock, log } = this.services;
    const view = await beat(this.bus, () => ({
      id: node,
      timeStep: config.timeStep,
      channelCount: config.channelCount,
      willing: this.standing.willing(),
      claims: this.#left ? [] : this.standing.claims(),
      elapsed: clock.isSet ? clock.since(0) : undefined,
      leaving: this.#left,
    }));
    if (this.#joined && !this.connected) log.info('Redis is back');
    if (this.#joined && !(this.connected && view.known)) {
      this.#settledAt = performance.now() + SETTLE_TIME;
    }
    // A reading is always a little old, so the nodes only ever catch up with each other.
    if (view.elapsed !== undefined) clock.advanceTo(view.elapsed / config.timeStep);
    this.connected = true;
    this.view = view;
    if (!this.#left) this.standing.onView(view, performance.now() >= this.#settledAt);
  }

  #onFailure(error: unknown): false {
    const cause = toError(error).message;
    if (this.connected)
      this.services.log.error({ cause }, 'Redis is down: this node is on its own');
    this.connected = false;
    return false;
  }
}
