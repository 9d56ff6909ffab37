import {
  type BadEntity,
  type Entity,
  entityProblem,
  entitySize,
  sameEntity,
} from '../protocol/entity.js';
import { LIMITS } from '../protocol/limits.js';
import { parseUpdate } from '../protocol/update.js';
import type { GameApi } from './game-api.js';
import { frozen } from './game-entities.js';
import { type Referee, Refused } from './referee.js';
import type { Member, Slot, World } from './world.js';

/** Decides which of a client's claims about its own entities become part of the world. */
export class Updates {
  constructor(
    private readonly world: World,
    private readonly referee: Referee,
    private readonly api: GameApi,
  ) {}

  /** Gives the member an id. A client that keeps making entities gets the places of old ones. */
  register(member: Member, id: string): boolean {
    const { registered } = member;
    if (registered.has(id)) return true;
    if (registered.size >= LIMITS.entitiesPerPlayer) {
      const [oldest] = [...registered].find(([, leftOut]) => leftOut) ?? [];
      if (oldest === undefined) return false;
      registered.delete(oldest);
    }
    registered.set(id, false);
    this.world.changedMembers.add(member.id);
    return true;
  }

  receive(member: Member, bytes: Uint8Array): void {
    const claims = parseUpdate(bytes, member.slots);
    if (typeof claims === 'string') this.#refuse(member, claims, undefined);
    else this.apply(member, claims);
  }

  /** An update replaces all of the client's entities. A refused one keeps its last good state. */
  apply(member: Member, claims: readonly (Entity | BadEntity)[]): void {
    const named: string[] = [];
    // A claim with no id of the member's own may be a garbled one, so then nothing is removed.
    let complete = true;
    for (const claim of claims) {
      const { id } = claim;
      const slot = id === undefined ? undefined : this.#ownSlot(member, named.length, id);
      if (id === undefined || !(slot || member.registered.has(id))) {
        complete = false;
        this.#refuse(member, id === undefined ? 'invalid_entity' : 'not_your_entity', id);
      } else if (named.includes(id)) {
        this.#refuse(member, 'invalid_entity', id);
      } else {
        named.push(id);
        const problem = 'problem' in claim ? claim.problem : this.#accept(member, claim, slot);
        if (problem) this.#refuse(member, problem, id);
        else if (!slot) this.#markLeftOut(member, id, false);
      }
    }
    if (!complete || named.length === member.registered.size) return;
    for (const id of member.registered.keys()) {
      if (named.includes(id)) continue;
      const slot = this.world.slots.get(id);
      if (slot) this.world.remove(slot);
      this.#markLeftOut(member, id, true);
    }
  }

  /** The member's live entity of that id. Updates tend to keep their order, which spares a lookup. */
  #ownSlot(member: Member, index: number, id: string): Slot | undefined {
    const likely = member.slots[index];
    const slot = likely?.entity.id === id ? likely : this.world.slots.get(id);
    return slot?.owner === 'client' && slot.player === member.id ? slot : undefined;
  }

  /** Returns the reason if it does not. */
  #accept(member: Member, entity: Entity, slot: Slot | undefined): string | undefined {
    const problem = entityProblem(entity);
    if (problem) return problem;
    const before = slot?.entity;
    if (before && sameEntity(before, entity)) return undefined;
    if (!this.#hasRoom(member, entity, before)) return 'entity_too_large';

    const veto = this.#veto(member, entity);
    // If the hook changed the entity, that stands, and its client has been told.
    if (slot?.entity !== before) return veto;
    if (veto && slot) this.api.correct(slot);
    if (veto) return veto;
    if (slot) this.world.replace(slot, entity);
    else this.world.add(entity, { owner: 'client', player: member.id });
    return undefined;
  }

  /** Refused entities keep their state, so the length of one update does not bound the total. */
  #hasRoom({ registered }: Member, entity: Entity, before: Entity | undefined): boolean {
    let total = entitySize(entity) - (before ? entitySize(before) : 0);
    if (total <= 0) return true;
    for (const id of registered.keys()) {
      const slot = this.world.slots.get(id);
      if (slot) total += entitySize(slot.entity);
    }
    return total <= LIMITS.playerEntitySize;
  }

  #veto(member: Member, entity: Entity): string | undefined {
    const { api } = this;
    if (!api.game.onUpdate) return undefined;
    const verdict = this.referee.hook('onUpdate', member.id, () =>
      api.game.onUpdate?.(api.channel, api.player(member), frozen(entity)),
    );
    if (verdict instanceof Refused) return verdict.code;
    return verdict === false ? 'update_refused' : undefined;
  }

  #markLeftOut(member: Member, id: string, leftOut: boolean): void {
    if (member.registered.get(id) === leftOut) return;
    member.registered.set(id, leftOut);
    this.world.changedMembers.add(member.id);
  }

  #refuse(member: Member, code: string, entity: string | undefined): void {
    this.referee.emit({ type: 'update_refused', player: member.id, code, entity });
  }
}
