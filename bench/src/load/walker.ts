import type { Client } from '../clients/client.js';
import type { Entity } from '../protocol.js';

export interface Pose {
  readonly position: NonNullable<Entity['position']>;
  readonly rotation: NonNullable<Entity['rotation']>;
}

/** Metres, and metres a second. */
export const CIRCLE_RADIUS = 5;
const SPEED = 5;
/** Less than a lap, so that a pose tells which update it came from. */
export const REMEMBERED_SECONDS = 6;

/** Steps whose multiples spread evenly over a line, and over a square, however many are taken. */
const GOLDEN = 0.6180339887;
const PLASTIC = [0.7548776662, 0.569840291] as const;

/** A player who runs in a circle, facing forwards, and remembers when each update was sent. */
export class Walker {
  readonly x: number;
  readonly z: number;
  /** From 0 to 1: where on the circle it starts, and when within a period it sends. */
  readonly phase: number;
  /** How many updates it has sent. */
  sent = 0;
  readonly #sentAt: Float64Array;

  constructor(
    readonly client: Client,
    index: number,
    worldSide: number,
    private readonly rate: number,
  ) {
    this.x = (((index * PLASTIC[0]) % 1) - 0.5) * worldSide;
    this.z = (((index * PLASTIC[1]) % 1) - 0.5) * worldSide;
    this.phase = (index * GOLDEN) % 1;
    this.#sentAt = new Float64Array(REMEMBERED_SECONDS * rate);
  }

  get oldestRemembered(): number {
    return Math.max(0, this.sent - this.#sentAt.length);
  }

  step(): void {
    this.#sentAt[this.sent % this.#sentAt.length] = performance.now();
    this.client.send(this.pose(this.sent++));
  }

  sentAt(update: number): number {
    return this.#sentAt[update % this.#sentAt.length] as number;
  }

  pose(update: number): Pose {
    const angle = 2 * Math.PI * this.phase + (update / this.rate) * (SPEED / CIRCLE_RADIUS);
    const x = this.x + CIRCLE_RADIUS * Math.cos(angle);
    const z = this.z + CIRCLE_RADIUS * Math.sin(angle);
    return {
      position: { x, y: 0, z },
      rotation: { x: 0, y: Math.sin(-angle / 2), z: 0, w: Math.cos(-angle / 2) },
    };
  }
}
