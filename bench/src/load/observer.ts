import type { Sighting } from '../clients/client.js';
import { CIRCLE_RADIUS, type Pose, REMEMBERED_SECONDS, type Walker } from './walker.js';

const MAX_METRES_OFF = 0.01;
const MAX_DEGREES_OFF = 0.5;

/** What all observers have seen while it was open. */
export class Observations {
  open = false;
  /** Milliseconds from sending an update to another player's having it, or a newer one. */
  readonly latencies: number[] = [];
  /** How many entities each snapshot held. */
  readonly viewSizes: number[] = [];
}

/** Checks each snapshot of one player against what the others really sent. */
export class Observer {
  snapshots = 0;
  /** Those who can never be out of view. */
  readonly #neighbours: Walker[];
  /** The update that the last snapshot showed of each. */
  #seen = new Map<Walker, number>();

  constructor(
    private readonly self: Walker,
    /** The players of its channel, by entity id. */
    private readonly channel: ReadonlyMap<string, Walker>,
    viewRadius: number,
    private readonly observations: Observations,
  ) {
    this.#neighbours = [...channel.values()].filter(
      ({ x, z }) => Math.hypot(x - self.x, z - self.z) + 2 * CIRCLE_RADIUS <= viewRadius,
    );
  }

  /** Throws if the view is wrong. Before the window opens, not everyone may have moved yet. */
  see(view: Iterable<Sighting>): void {
    const { open, latencies, viewSizes } = this.observations;
    const now = performance.now();
    const seen = new Map<Walker, number>();
    for (const sighting of view) {
      const walker = this.channel.get(sighting.id);
      if (!walker) throw new Error(`A player sees ${sighting.id}, which is not in its channel`);
      const update = findUpdate(walker, sighting);
      if (update === undefined) {
        if (!open) continue;
        const when = `in the last ${REMEMBERED_SECONDS} s`;
        throw new Error(`A player sees what nobody sent ${when}: ${JSON.stringify(sighting)}`);
      }
      seen.set(walker, update);
      const before = this.#seen.get(walker) ?? update;
      if (update < before) throw new Error(`A player saw ${sighting.id} go back in time`);
      if (!open || walker === this.self) continue;
      for (let each = before + 1; each <= update; each++) latencies.push(now - walker.sentAt(each));
    }
    this.#seen = seen;
    if (!open) return;
    const missing = this.#neighbours.find((walker) => !seen.has(walker));
    if (missing) throw new Error(`A player does not see ${missing.client.id}, which is in range`);
    viewSizes.push(seen.size);
    this.snapshots++;
  }
}

function findUpdate(walker: Walker, sighting: Sighting): number | undefined {
  for (let update = walker.sent - 1; update >= walker.oldestRemembered; update--) {
    if (matches(walker.pose(update), sighting)) return update;
  }
  return undefined;
}

function matches({ position: p, rotation: r }: Pose, { position, rotation }: Sighting): boolean {
  if (!position || !rotation) return false;
  const metres = Math.hypot(position.x - p.x, position.y - p.y, position.z - p.z);
  if (!(metres <= MAX_METRES_OFF)) return false;
  const { x, y, z, w } = rotation;
  const cosine = Math.abs(x * r.x + y * r.y + z * r.z + w * r.w) / Math.hypot(x, y, z, w);
  return (2 * Math.acos(Math.min(1, cosine)) * 180) / Math.PI <= MAX_DEGREES_OFF;
}
