import { randomUUID } from 'node:crypto';
import type { Answer, Input } from '../channel/messages.js';
import { type EntityFields, newEntity, withFields } from '../client/entity-fields.js';
import type {
  EventData,
  EventName,
  InputArguments,
  MessageName,
  PlayerDataOf,
  Result,
} from '../game/infer.js';
import type { Entity } from '../protocol/entity.js';
import { updateFrame } from '../protocol/update.js';
import type { Stepper } from './stepper.js';

/** Enough for any cooldown that a test would wait out, and an end to a call that is never answered. */
const MAX_TICKS_PER_CALL = 100_000;

/** The game, or the channel on its behalf, said no. */
export class RefusedError extends Error {
  override readonly name = 'RefusedError';

  constructor(
    readonly code: string,
    readonly detail?: string,
  ) {
    super(detail ? `${code}: ${detail}` : code);
  }
}

/** The answer to a message. It is filled in by the step that runs the handler. */
export interface Reply<Value> {
  readonly status: 'waiting' | 'ok' | 'refused';
  readonly value?: Value;
  readonly code?: string;
  readonly detail?: string;
}

export type TestEvent<G> = {
  [Name in EventName<G>]: { readonly name: Name; readonly data: EventData<G, Name> };
}[EventName<G>];

/** What the channel has put out for one player. */
export interface Seat {
  readonly id: number;
  readonly name: string;
  readonly events: { name: string; data: unknown }[];
  readonly refusals: string[];
  /** What its client believes of its own entities. */
  readonly claims: Map<string, Entity>;
  present: boolean;
  /** JSON, as last saved. */
  data: string;
  kicked?: { message: string | undefined };
  movedTo?: string;
}

export interface Table {
  readonly stepper: Stepper;
  step(): void;
  ticket(onAnswer: (answer: Answer) => void): number;
}

/** A player in a `TestChannel`. `send` and `update` wait for the next step; the rest step by themselves. */
export class TestPlayer<G> {
  readonly id: number;
  readonly name: string;
  readonly #seat: Seat;
  readonly #table: Table;

  constructor(seat: Seat, table: Table) {
    this.id = seat.id;
    this.name = seat.name;
    this.#seat = seat;
    this.#table = table;
  }

  /** A copy of its data, also after it has left. */
  get data(): PlayerDataOf<G> {
    const member = this.#table.stepper.world.members.get(this.id);
    return JSON.parse(member?.data.json ?? this.#seat.data);
  }

  /** Those that it has spawned, and those that the game has spawned for it. */
  get entities(): Entity[] {
    const member = this.#table.stepper.world.members.get(this.id);
    return member?.slots.map(({ entity }) => entity) ?? [];
  }

  /** Every event that it has been sent, oldest first. */
  get events(): TestEvent<G>[] {
    return [...this.#seat.events] as TestEvent<G>[];
  }

  /** The codes with which its updates were refused, oldest first. */
  get refusals(): string[] {
    return [...this.#seat.refusals];
  }

  get present(): boolean {
    return this.#seat.present;
  }

  /** Set once the game has kicked it. It leaves in the next step. */
  get kicked(): { readonly message: string | undefined } | undefined {
    return this.#seat.kicked;
  }

  /** Set once the game has moved it to another channel. It leaves in the next step. */
  get movedTo(): string | undefined {
    return this.#seat.movedTo;
  }

  send<Name extends MessageName<G>>(
    name: Name,
    ...[input]: InputArguments<G, Name>
  ): Reply<Result<G, Name>> {
    const reply: Reply<Result<G, Name>> = { status: 'waiting' };
    const ticket = this.#table.ticket(({ ok, args, detail }) => {
      if (ok) Object.assign(reply, { status: 'ok', value: JSON.parse(args ?? 'null') });
      else Object.assign(reply, { status: 'refused', code: args }, detail && { detail });
    });
    const arg = JSON.stringify(input) ?? null;
    this.#push({ type: 'action', player: this.id, action: { ticket, name, arg } });
    return reply;
  }

  /** Sends a message, and steps until it is answered. Throws `RefusedError` if it is refused. */
  call<Name extends MessageName<G>>(
    name: Name,
    ...input: InputArguments<G, Name>
  ): Result<G, Name> {
    const reply = this.send(name, ...input);
    for (let ticks = 0; reply.status === 'waiting'; ticks++) {
      if (ticks === MAX_TICKS_PER_CALL) throw new Error(`No answer to ${name} in ${ticks} ticks`);
      this.#table.step();
    }
    if (reply.code !== undefined) throw new RefusedError(reply.code, reply.detail);
    return reply.value as Result<G, Name>;
  }

  /** Registers an entity as a client would, places it, and steps. Returns its id. */
  spawn(fields: EntityFields = {}): string {
    const id = randomUUID();
    const entity = { ...newEntity(fields), id };
    this.#push({ type: 'register', player: this.id, ticket: 0, entity: id });
    this.#seat.claims.set(id, entity);
    this.#sendClaims();
    this.#table.step();
    return id;
  }

  update(id: string, fields: EntityFields): void {
    const claim = this.#seat.claims.get(id);
    if (!claim) throw new Error(`${this.name} has not spawned the entity ${id}`);
    this.#seat.claims.set(id, withFields(claim, fields));
    this.#sendClaims();
  }

  leave(): void {
    this.#push({ type: 'leave', player: this.id });
    this.#table.step();
  }

  #sendClaims(): void {
    const bytes = updateFrame([...this.#seat.claims.values()], 'json');
    this.#inbox().update(this.id, bytes);
  }

  #push(input: Input): void {
    this.#inbox().push(input);
  }

  #inbox(): Stepper['inbox'] {
    if (!this.present) throw new Error(`${this.name} is not in the channel`);
    return this.#table.stepper.inbox;
  }
}
