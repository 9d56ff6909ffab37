import { GAME_LIMITS } from '../game/limits.js';
import { type Entity, entitySize, sameEntity } from '../protocol/entity.js';
import type { Encoding } from '../protocol/envelope.js';
import { Document } from './document.js';
import type { Action, Task } from './messages.js';
import type { Shape } from './state-shape.js';

/** Who has a say over an entity. */
export interface Ownership {
  readonly owner: 'client' | 'server';
  /** The player who sees from it and with whom it leaves, or 0. */
  readonly player: number;
}

/** An entity's place in the world, from its first state to its removal. */
export class Slot implements Ownership {
  visibleToAll = false;
  removed = false;
  /** Whether it is in `World.changed`. */
  changed = false;
  /** The entity as of the last commit, or undefined if it is newer than that. */
  committed: Entity | undefined;

  constructor(
    /** A small number that stands for the entity's id in checkpoints and binary snapshots. */
    readonly handle: number,
    public entity: Entity,
    readonly owner: Ownership['owner'],
    readonly player: number,
  ) {}

  get persistent(): boolean {
    return this.player === 0;
  }
}

/** A player, as its channel knows it. */
export class Member {
  readonly data: Document;
  /** Its live entities: its client's, and its avatars. */
  readonly slots: Slot[] = [];
  /** The ids that its client may use, oldest first, and whether an update has left each out. */
  readonly registered = new Map<string, boolean>();
  /** Messages that wait their turn, oldest first. */
  waiting: Action[] = [];
  /** The tick from which its next message with a cooldown may run. */
  readyAt = 0;
  /** How it gets snapshots, or undefined while it has no connection. */
  encoding: Encoding | undefined;

  constructor(
    readonly id: number,
    readonly name: string,
    data: string,
    onTouch: (member: Member) => void,
  ) {
    this.data = new Document(data, 'player.data', GAME_LIMITS.playerDataBytes, () => onTouch(this));
  }
}

/** All that a channel knows of a guest. */
export interface GuestRecord {
  readonly id: number;
  readonly protocol: string;
}

/** All that a channel is, with a note of what has changed since the last commit and save. */
export class World {
  readonly state: Document;
  readonly members = new Map<number, Member>();
  readonly guests = new Map<number, GuestRecord>();
  readonly slots = new Map<string, Slot>();
  readonly tasks = new Map<number, Task>();
  /** The fields of the game's initial state, or undefined until a game has created the channel. */
  shape: Shape | undefined;
  /** The game's messages that get no reply. A paused channel has no game to tell it. */
  unanswered: readonly string[] = [];
  lastTaskId = 0;
  serverEntities = 0;
  serverEntitySize = 0;
  /** Each rises when its table changes, so that a list made of the table can be kept until then. */
  readonly revisions = { members: 0, guests: 0, slots: 0 };

  /** Since the last commit: entities added, changed or removed. */
  readonly changed: Slot[] = [];
  /** Since the last commit: players who joined, changed or left. */
  readonly changedMembers = new Set<number>();
  /** Since the last commit: guests who joined or left. */
  readonly changedGuests = new Set<number>();
  /** Since the last commit: the state, its shape or the tasks. */
  sharedChanged = false;
  /** Since the last save: any of those, or an entity that is saved. */
  unsaved = false;
  readonly unsavedMembers = new Set<Member>();

  readonly #touched = new Set<Member>();
  readonly #freeHandles: number[] = [];
  #nextHandle = 0;

  constructor(state = '{}') {
    this.state = new Document(state, 'state', GAME_LIMITS.stateBytes);
  }

  addMember(id: number, name: string, data: string): Member {
    const member = new Member(id, name, data, (touched) => this.#touched.add(touched));
    this.members.set(id, member);
    this.revisions.members++;
    this.changedMembers.add(id);
    return member;
  }

  removeMember(member: Member): void {
    for (const slot of [...member.slots]) this.remove(slot);
    this.members.delete(member.id);
    this.revisions.members++;
    this.changedMembers.add(member.id);
    this.unsavedMembers.delete(member);
    this.#touched.delete(member);
  }

  addGuest(guest: GuestRecord): void {
    this.guests.set(guest.id, guest);
    this.revisions.guests++;
    this.changedGuests.add(guest.id);
  }

  removeGuest(id: number): void {
    this.guests.delete(id);
    this.revisions.guests++;
    this.changedGuests.add(id);
  }

  add(entity: Entity, { owner, player }: Ownership): Slot {
    const slot = new Slot(this.#freeHandles.pop() ?? this.#nextHandle++, entity, owner, player);
    this.slots.set(entity.id, slot);
    this.members.get(player)?.slots.push(slot);
    this.#count(slot, 1);
    this.markChanged(slot);
    return slot;
  }

  replace(slot: Slot, entity: Entity): void {
    if (sameEntity(slot.entity, entity)) return;
    this.#count(slot, -1);
    slot.entity = entity;
    this.#count(slot, 1);
    this.markChanged(slot);
  }

  remove(slot: Slot): void {
    slot.removed = true;
    this.slots.delete(slot.entity.id);
    const siblings = this.members.get(slot.player)?.slots;
    siblings?.splice(siblings.indexOf(slot), 1);
    this.#count(slot, -1);
    this.markChanged(slot);
  }

  markChanged(slot: Slot): void {
    if (!slot.changed) this.changed.push(slot);
    slot.changed = true;
    this.revisions.slots++;
    if (slot.persistent) this.unsaved = true;
  }

  markSharedChanged(): void {
    this.sharedChanged = true;
    this.unsaved = true;
  }

  /** Serialises the state and the data that game code has touched. Throws `NotPlainJsonError`. */
  settle(): void {
    if (this.state.settle()) this.markSharedChanged();
    for (const member of this.#touched) {
      // The data of one who has left is no longer this channel's to save.
      if (this.members.get(member.id) !== member || !member.data.settle()) continue;
      this.changedMembers.add(member.id);
      this.unsavedMembers.add(member);
    }
    if (this.#touched.size > 0) this.#touched.clear();
  }

  /** Forgets what has changed, once the commit holds it. */
  committed(): void {
    for (const slot of this.changed) {
      slot.changed = false;
      slot.committed = slot.entity;
      if (slot.removed) this.#freeHandles.push(slot.handle);
    }
    this.changed.length = 0;
    if (this.changedMembers.size > 0) this.changedMembers.clear();
    if (this.changedGuests.size > 0) this.changedGuests.clear();
    this.sharedChanged = false;
  }

  #count({ owner, entity }: Slot, sign: 1 | -1): void {
    if (owner === 'client') return;
    this.serverEntities += sign;
    this.serverEntitySize += sign * entitySize(entity);
  }
}
