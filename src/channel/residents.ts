import { type Entity, entitySize } from '../protocol/entity.js';
import type { Ownership, World } from './world.js';

/** Past this, clients' entities are left out of a save, and their listeners send them again. */
const MAX_CLIENT_ENTITY_SIZE = 2 * 1024 * 1024;
const SIZE_OF_AN_EMPTY_ENTITY = 200;

/** A player as a cluster saves it with its channel, so that another node can carry on with it. */
export interface Resident {
  readonly id: number;
  readonly name: string;
  readonly registered: readonly [id: string, leftOut: boolean][];
  readonly readyAt: number;
  readonly entities: readonly {
    entity: Entity;
    owner: Ownership['owner'];
    visibleToAll: boolean;
  }[];
}

/** Waiting messages are left out. Their listeners still have them, unanswered. */
export function residentsOf(world: World): Resident[] {
  let room = MAX_CLIENT_ENTITY_SIZE;
  const fits = (entity: Entity): boolean => {
    room -= entitySize(entity) + SIZE_OF_AN_EMPTY_ENTITY;
    return room >= 0;
  };
  return Array.from(world.members.values(), ({ id, name, registered, readyAt, slots }) => ({
    id,
    name,
    registered: [...registered],
    readyAt,
    entities: slots
      .filter(({ owner, entity }) => owner === 'server' || fits(entity))
      .map(({ entity, owner, visibleToAll }) => ({ entity, owner, visibleToAll })),
  }));
}

/** Puts a resident back without running `onJoin`: for the game, it never left. */
export function resettle(world: World, resident: Resident, data: string): void {
  const member = world.addMember(resident.id, resident.name, data);
  member.readyAt = resident.readyAt;
  for (const [id, leftOut] of resident.registered) member.registered.set(id, leftOut);
  for (const { entity, owner, visibleToAll } of resident.entities) {
    world.add(entity, { owner, player: member.id }).visibleToAll = visibleToAll;
  }
}
