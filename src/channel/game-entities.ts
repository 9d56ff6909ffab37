import { GAME_LIMITS } from '../game/limits.js';
import type { EntityChange, Spawn } from '../game/types.js';
import {
  type Components,
  type Entity,
  entityProblem,
  entitySize,
  NO_COMPONENTS,
} from '../protocol/entity.js';
import { LIMITS } from '../protocol/limits.js';
import type { Slot, World } from './world.js';

// What game code may do to entities. Its arguments are checked as strictly as a client's, since
// whatever gets past here is sent to every player.

export function spawn(world: World, options: Spawn): Slot {
  const player = options.player?.id ?? 0;
  if (player !== 0 && !world.members.has(player)) throw new Error('That player is not here');
  if (world.serverEntities >= GAME_LIMITS.serverEntities) {
    throw new Error(`A channel may own at most ${GAME_LIMITS.serverEntities} entities`);
  }
  const blank: Entity = {
    id: crypto.randomUUID(),
    kind: '',
    position: undefined,
    rotation: options.position && { x: 0, y: 0, z: 0, w: 1 },
    components: NO_COMPONENTS,
  };
  const entity = changed(blank, options);
  checkRoom(world, entitySize(entity));
  const slot = world.add(entity, { owner: 'server', player });
  slot.visibleToAll = options.visibleToAll === true;
  return slot;
}

export function update(world: World, id: string, change: EntityChange): Slot {
  const slot = find(world, id);
  const entity = changed(slot.entity, change);
  if (slot.owner === 'server') checkRoom(world, entitySize(entity) - entitySize(slot.entity));
  world.replace(slot, entity);
  if (change.visibleToAll !== undefined && change.visibleToAll !== slot.visibleToAll) {
    slot.visibleToAll = change.visibleToAll;
    slot.committed = undefined; // More than a move: the checkpoint must hold all of it.
    world.markChanged(slot);
  }
  return slot;
}

export function remove(world: World, id: string): void {
  const slot = find(world, id);
  if (slot.owner === 'client') throw new Error(`Entity ${id} is a client's, and cannot be removed`);
  world.remove(slot);
}

/** Game code gets the world's own values, so an edit in place has to fail rather than go unseen. */
export function frozen(entity: Entity): Entity {
  if (Object.isFrozen(entity)) return entity;
  Object.freeze(entity.position);
  Object.freeze(entity.rotation);
  for (const properties of Object.values(entity.components)) Object.freeze(properties);
  Object.freeze(entity.components);
  return Object.freeze(entity);
}

function find(world: World, id: string): Slot {
  const slot = world.slots.get(id);
  if (!slot) throw new Error(`There is no entity with the id ${id}`);
  return slot;
}

function checkRoom(world: World, growth: number): void {
  if (world.serverEntitySize + growth <= GAME_LIMITS.serverEntitySize) return;
  throw new Error(
    `A channel's entities may hold ${GAME_LIMITS.serverEntitySize} characters in all`,
  );
}

function changed(before: Entity, change: EntityChange): Entity {
  const { kind = before.kind, position: p, rotation: r, components } = change;
  if (typeof kind !== 'string') throw new TypeError('kind must be a string');
  if (p && ![p.x, p.y, p.z].every(Number.isFinite)) {
    throw new TypeError('position must have finite numbers x, y and z');
  }
  if (r && ![r.x, r.y, r.z, r.w].every(Number.isFinite)) {
    throw new TypeError('rotation must have finite numbers x, y, z and w');
  }
  const entity: Entity = {
    id: before.id,
    kind,
    position: p ? { x: p.x, y: p.y, z: p.z } : before.position,
    rotation: r ? { x: r.x, y: r.y, z: r.z, w: r.w } : before.rotation,
    components: components ? merged(before.components, components) : before.components,
  };
  const problem = entityProblem(entity);
  if (!problem) return entity;
  throw new RangeError(
    problem === 'entity_too_large'
      ? `An entity may hold at most ${LIMITS.entitySize} characters`
      : 'Set a transform through position and rotation, with numbers that fit a float',
  );
}

function merged(before: Components, change: NonNullable<EntityChange['components']>): Components {
  const components = new Map(Object.entries(before));
  for (const [name, properties] of Object.entries(change)) {
    for (const [key, value] of Object.entries(properties ?? {})) {
      if (typeof value !== 'string') throw new TypeError(`${name}.${key} must be a string`);
    }
    if (properties) components.set(name, { ...components.get(name), ...properties });
    else components.delete(name);
  }
  return Object.fromEntries(components);
}
