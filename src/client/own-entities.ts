import { type Entity, sameEntity } from '../protocol/entity.js';
import { type EntityFields, newEntity, withFields } from './entity-fields.js';

/** An entity that this client controls. */
export interface OwnEntity {
  readonly id: string;
  /** As the client has last set it, or as the server has last corrected it. */
  readonly current: Entity;
  /** Call it as often as you like: the newest state is sent, once a tick. */
  update(fields: EntityFields): void;
  despawn(): void;
}

export interface Uplink {
  timeStep(): number;
  /** May drop them, if `resend` is called once it can send again. */
  send(entities: Entity[]): void;
}

interface Owned {
  entity: Entity;
  lastCorrection?: Entity;
}

/** A client's own entities. An update holds them all, so the newest one makes up for any lost. */
export class OwnEntities {
  readonly #owned = new Map<string, Owned>();
  #everSpawned = false;
  #unsent = false;
  #sentAt = Number.NEGATIVE_INFINITY;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(private readonly uplink: Uplink) {}

  /** Checks the fields first, so that bad ones do not use up an id. */
  async spawn(fields: EntityFields, register: () => Promise<string>): Promise<OwnEntity> {
    const first = newEntity(fields);
    const id = await register();
    const owned: Owned = { entity: { ...first, id } };
    this.#owned.set(id, owned);
    this.#everSpawned = true;
    this.resend();
    return {
      id,
      get current() {
        return owned.entity;
      },
      update: (change) => {
        const before = owned.entity;
        owned.entity = withFields(before, change);
        if (this.#owned.has(id) && !sameEntity(before, owned.entity)) this.resend();
      },
      despawn: () => this.despawn(id),
    };
  }

  despawn(id: string): void {
    if (this.#owned.delete(id)) this.resend();
  }

  /** Returns false if the entity is no longer here. */
  correct(entity: Entity): boolean {
    const owned = this.#owned.get(entity.id);
    if (!owned) return false;
    // An update that was on its way may undo the correction, so it is sent back. But only once,
    // or a game that refuses every update would be argued with for ever.
    const isNews = !owned.lastCorrection || !sameEntity(owned.lastCorrection, entity);
    const moved = owned.entity !== owned.lastCorrection;
    owned.entity = owned.lastCorrection = entity;
    if (isNews || moved) this.resend();
    return true;
  }

  /** Sends them as soon as a tick has passed since the last time. */
  resend(): void {
    this.#unsent = this.#everSpawned;
    if (!this.#unsent || this.#timer !== undefined) return;
    // Through a timer even when it is due, so that changes made together leave together.
    this.#timer = setTimeout(() => this.flush(), Math.max(0, Math.ceil(this.#wait())));
  }

  /** For a hidden tab, whose timers are slow. */
  flushIfDue(): void {
    if (this.#unsent && this.#wait() <= 0) this.flush();
  }

  flush(): void {
    if (!this.#unsent) return;
    this.stop();
    this.#sentAt = performance.now();
    this.uplink.send(Array.from(this.#owned.values(), ({ entity }) => entity));
  }

  stop(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.#unsent = false;
  }

  #wait(): number {
    return this.#sentAt + this.uplink.timeStep() - performance.now();
  }
}
