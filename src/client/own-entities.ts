import type { EntityChange } from '../game/types.js';
import { type Entity, entityProblem, NO_COMPONENTS, sameEntity } from '../protocol/entity.js';
import { ClientError } from './error.js';

/** What to set on an entity. What is left out stays as it is. */
export type EntityFields = Omit<EntityChange, 'visibleToAll'>;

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
    const rotation = fields.position && { x: 0, y: 0, z: 0, w: 1 };
    const blank = { id: '', kind: '', position: undefined, rotation, components: NO_COMPONENTS };
    const first = changed(blank, fields);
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
        owned.entity = changed(before, change);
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

/** Copies what it is given, since an engine's vectors are usually edited in place. */
function changed(before: Entity, fields: EntityFields): Entity {
  const { kind = before.kind, position: p, rotation: r } = fields;
  const components = new Map(Object.entries(before.components));
  for (const [name, properties] of Object.entries(fields.components ?? {})) {
    for (const [key, value] of Object.entries(properties ?? {})) {
      if (typeof value === 'string') continue;
      throw new ClientError('invalid_entity', `${name}.${key} must be a string`);
    }
    if (properties) components.set(name, { ...components.get(name), ...properties });
    else components.delete(name);
  }
  const entity: Entity = {
    id: before.id,
    kind,
    position: p ? { x: p.x, y: p.y, z: p.z } : before.position,
    rotation: r ? { x: r.x, y: r.y, z: r.z, w: r.w } : before.rotation,
    components: fields.components ? Object.fromEntries(components) : before.components,
  };
  const problem = entityProblem(entity);
  if (problem) throw new ClientError(problem);
  return entity;
}
