import type { Client, Fail } from '../clients/client.js';
import { sum } from '../statistics.js';
import type { Trial } from '../workloads.js';
import { Observations, Observer } from './observer.js';
import { pace } from './pacer.js';
import { Walker } from './walker.js';

/** Totals since the start, over all players. */
export interface Counts {
  readonly updates: number;
  readonly bytes: number;
  readonly snapshots: number;
  readonly missedTicks: number;
  /** When a player's latest snapshot came, on average. */
  readonly lastSnapshotAt: number;
}

/** Sets the players moving, and has a few in each channel check what they get. */
export class Load {
  readonly observations = new Observations();
  readonly #walkers: Walker[];
  readonly #observers: Observer[] = [];
  readonly #stopPacing: () => void;

  constructor(clients: readonly Client[], trial: Trial, fail: Fail) {
    const { worldSide, rate, viewRadius, observersPerChannel } = trial;
    this.#walkers = clients.map((client, index) => new Walker(client, index, worldSide, rate));
    for (const name of new Set(clients.map((client) => client.channel))) {
      const members = this.#walkers.filter(({ client }) => client.channel === name);
      const byId = new Map(members.map((walker) => [walker.client.id, walker]));
      for (const walker of members.slice(observersPerChannel)) walker.client.begin(undefined);
      for (const walker of members.slice(0, observersPerChannel)) {
        const observer = new Observer(walker, byId, viewRadius, this.observations);
        this.#observers.push(observer);
        walker.client.begin((view) => {
          try {
            observer.see(view);
          } catch (error) {
            fail(error as Error);
          }
        });
      }
    }
    this.#stopPacing = pace(this.#walkers, rate);
  }

  counts(): Counts {
    const total = (of: (walker: Walker) => number): number => sum(this.#walkers.map(of));
    return {
      updates: total(({ sent }) => sent),
      bytes: total(({ client }) => client.bytesRead),
      snapshots: total(({ client }) => client.snapshots.count),
      lastSnapshotAt: total(({ client }) => client.snapshots.lastAt) / this.#walkers.length,
      missedTicks: total(({ client }) => client.missedTicks),
    };
  }

  /** Runs `work` while the observers check and time all that they see. */
  async observe<T>(work: () => Promise<T>): Promise<T> {
    this.observations.open = true;
    const result = await work();
    this.observations.open = false;
    if (this.#observers.some(({ snapshots }) => snapshots === 0)) {
      throw new Error('A player got no snapshot');
    }
    return result;
  }

  stop(): void {
    this.#stopPacing();
    for (const { client } of this.#walkers) client.close();
  }
}
