import { type Entity, sameButForTransform } from '../protocol/entity.js';
import type { Encoding } from '../protocol/envelope.js';
import type { Action, Task } from './messages.js';
import type { Shape } from './state-shape.js';
import { type GuestRecord, type Member, type Ownership, type Slot, World } from './world.js';

/**
 * One entry of a channel's journal. The keeper stores entries without reading them, and a channel
 * is restored by replaying them from the last base.
 */
export interface Checkpoint {
  /** Holds the whole world, so that all earlier entries can go. */
  readonly base: boolean;
  /** `Changes`, as JSON. */
  readonly changes: string | undefined;
  /** Entities that only moved, which is the common case: a handle and seven numbers each. */
  readonly moves: Float64Array;
}

interface Changes {
  shared?: SharedRecord;
  members?: [id: number, member: MemberRecord | null][];
  guests?: [id: number, guest: GuestRecord | null][];
  entities?: [handle: number, entity: EntityRecord | null][];
}

interface SharedRecord {
  readonly state: string;
  readonly shape: Shape | undefined;
  readonly unanswered: readonly string[];
  readonly tasks: Task[];
  readonly lastTaskId: number;
}

interface MemberRecord {
  readonly name: string;
  readonly data: string;
  readonly registered: [string, boolean][];
  readonly waiting: Action[];
  readonly readyAt: number;
  readonly encoding: Encoding | undefined;
}

interface EntityRecord extends Ownership {
  entity: Entity;
  readonly visibleToAll: boolean;
}

const MOVE_LENGTH = 8;
// A new base bounds the journal, in entries and in bytes.
const TICKS_PER_BASE = 100;
const BYTES_PER_BASE = 8 * 1024 * 1024;

export class CheckpointWriter {
  #ticks = Number.POSITIVE_INFINITY;
  #bytes = 0;

  get baseIsDue(): boolean {
    return this.#ticks >= TICKS_PER_BASE || this.#bytes >= BYTES_PER_BASE;
  }

  /** Returns nothing when the world has not changed. */
  write(world: World): Checkpoint | undefined {
    const base = this.baseIsDue;
    const changes: Changes = {};
    if (base || world.sharedChanged) changes.shared = sharedRecord(world);
    for (const id of base ? world.members.keys() : world.changedMembers) {
      const member = world.members.get(id);
      changes.members ??= [];
      changes.members.push([id, member ? memberRecord(member) : null]);
    }
    for (const id of base ? world.guests.keys() : world.changedGuests) {
      changes.guests ??= [];
      changes.guests.push([id, world.guests.get(id) ?? null]);
    }
    const moved: Slot[] = [];
    for (const slot of base ? world.slots.values() : world.changed) {
      const { committed, entity, removed, handle, owner, player, visibleToAll } = slot;
      if (!base && !removed && committed && sameButForTransform(committed, entity)) {
        moved.push(slot);
      } else {
        changes.entities ??= [];
        changes.entities.push([handle, removed ? null : { entity, owner, player, visibleToAll }]);
      }
    }

    const json = Object.keys(changes).length > 0 ? JSON.stringify(changes) : undefined;
    this.#ticks = base ? 0 : this.#ticks + 1;
    this.#bytes = base ? 0 : this.#bytes + (json?.length ?? 0) + moved.length * MOVE_LENGTH * 8;
    return json || moved.length > 0 ? { base, changes: json, moves: packMoves(moved) } : undefined;
  }
}

function sharedRecord({ state, shape, unanswered, tasks, lastTaskId }: World): SharedRecord {
  return { state: state.json, shape, unanswered, tasks: [...tasks.values()], lastTaskId };
}

function memberRecord(member: Member): MemberRecord {
  const { name, data, registered, waiting, readyAt, encoding } = member;
  return { name, data: data.json, registered: [...registered], waiting, readyAt, encoding };
}

function packMoves(slots: readonly Slot[]): Float64Array {
  const moves = new Float64Array(slots.length * MOVE_LENGTH);
  let at = 0;
  for (const { handle, entity } of slots) {
    moves[at++] = handle;
    moves[at++] = entity.position?.x ?? 0;
    moves[at++] = entity.position?.y ?? 0;
    moves[at++] = entity.position?.z ?? 0;
    moves[at++] = entity.rotation?.x ?? 0;
    moves[at++] = entity.rotation?.y ?? 0;
    moves[at++] = entity.rotation?.z ?? 0;
    moves[at++] = entity.rotation?.w ?? 0;
  }
  return moves;
}

/** The world as of the journal's last entry. */
export function replay(journal: readonly Checkpoint[]): World {
  let shared: Changes['shared'];
  const members = new Map<number, MemberRecord>();
  const guests = new Map<number, GuestRecord>();
  const entities = new Map<number, EntityRecord>();
  const lastMoves = new Map<number, Float64Array>();
  for (const { changes: json, moves } of journal) {
    const changes: Changes = json ? JSON.parse(json) : {};
    shared = changes.shared ?? shared;
    applyRecords(members, changes.members);
    applyRecords(guests, changes.guests);
    applyRecords(entities, changes.entities);
    for (const [handle] of changes.entities ?? []) lastMoves.delete(handle);
    for (let at = 0; at < moves.length; at += MOVE_LENGTH) {
      lastMoves.set(moves[at] as number, moves.subarray(at + 1, at + MOVE_LENGTH));
    }
  }

  const world = new World(shared?.state);
  world.shape = shared?.shape;
  world.unanswered = shared?.unanswered ?? [];
  world.lastTaskId = shared?.lastTaskId ?? 0;
  for (const task of shared?.tasks ?? []) world.tasks.set(task.id, task);
  // The journal does not say what was saved, so all of it is saved again.
  world.unsaved = true;
  for (const [id, { name, data, registered, waiting, readyAt, encoding }] of members) {
    const member = Object.assign(world.addMember(id, name, data), { waiting, readyAt, encoding });
    for (const [entity, leftOut] of registered) member.registered.set(entity, leftOut);
    world.unsavedMembers.add(member);
  }
  for (const guest of guests.values()) world.addGuest(guest);
  for (const [handle, record] of entities) {
    const slot = world.add(withMove(record.entity, lastMoves.get(handle)), record);
    slot.visibleToAll = record.visibleToAll;
  }
  return world;
}

function applyRecords<T>(table: Map<number, T>, records: [number, T | null][] = []): void {
  for (const [key, record] of records) {
    if (record) table.set(key, record);
    else table.delete(key);
  }
}

function withMove(entity: Entity, move: Float64Array | undefined): Entity {
  if (!move) return entity;
  const [x = 0, y = 0, z = 0, qx = 0, qy = 0, qz = 0, w = 0] = move;
  return {
    ...entity,
    position: entity.position && { x, y, z },
    rotation: entity.rotation && { x: qx, y: qy, z: qz, w },
  };
}
