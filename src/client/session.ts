import type { Entity } from '../protocol/entity.js';
import { parseEntity } from '../protocol/entity-json.js';
import { type Envelope, type SessionInfo, SNAPSHOT, UPDATE } from '../protocol/envelope.js';
import type { Emitter } from './emitter.js';
import { ClientError } from './error.js';
import { Interpolator } from './interpolator.js';
import type { OwnEntities } from './own-entities.js';
import { type SnapshotChanges, SnapshotDecoder } from './snapshot-decoder.js';
import type { ClientEvents, CurrentChannel, User } from './types.js';

export interface SessionContext {
  readonly events: Emitter<ClientEvents>;
  readonly gameEvents: Emitter<Record<string, [unknown]>>;
  readonly own: OwnEntities;
  timeStep(): number;
  resumed(): void;
  report(error: unknown): void;
}

/** What the server has told a client, which outlasts its connections: who, where, and the world. */
export class Session {
  user: User | undefined;
  channel: CurrentChannel | undefined;
  tick = 0;
  readonly #decoder = new SnapshotDecoder();
  readonly #interpolator: Interpolator;
  #token: string | undefined;
  #lastEvent = 0;

  constructor(
    interpolationDelay: number,
    private readonly context: SessionContext,
  ) {
    this.#interpolator = new Interpolator(interpolationDelay);
  }

  get entities(): ReadonlyMap<string, Entity> {
    return this.#decoder.entities;
  }

  /** The argument for `resume`, once there is something to resume. */
  get resumption(): string | undefined {
    return this.#token && JSON.stringify({ token: this.#token, last_event: this.#lastEvent });
  }

  interpolated(id: string, now: number): Entity | undefined {
    const latest = this.entities.get(id);
    return latest && this.#interpolator.sample(latest, now, this.context.timeStep());
  }

  receiveFrame(frame: Uint8Array): void {
    this.#onSnapshot(this.#decoder.readFrame(frame));
  }

  receive(envelope: Envelope): void {
    if (envelope.session) this.#onSeated(envelope, envelope.session);
    else if (envelope.ref === undefined) this.#onUnasked(envelope);
  }

  #onSeated({ request, args }: Envelope, info: SessionInfo): void {
    const { events, own, resumed } = this.context;
    this.user ??= { id: Number(args), name: info.name };
    this.#token = info.token;
    this.#lastEvent = info.last_event;
    this.#interpolator.reset();
    own.resend();
    if (request === 'resume') resumed();
    this.#enter({ id: info.channel, status: info.status });
    if (info.missed_events) events.emit('eventsMissed');
  }

  #onUnasked({ request, result, args, detail, seq = 0, entity_id, time_stamp }: Envelope): void {
    const { events, own, report } = this.context;
    const text = args ?? '';
    switch (request) {
      case SNAPSHOT:
        this.#onSnapshot(this.#decoder.readJson(text, time_stamp));
        break;
      case 'event':
        this.#onEvent(seq, JSON.parse(text));
        break;
      case 'channel_status':
        // A channel that has failed ignores updates.
        own.resend();
        this.#enter(JSON.parse(text));
        break;
      case 'correct_entity': {
        const entity = parseEntity(text);
        if (!('problem' in entity) && own.correct(entity)) events.emit('corrected', entity);
        break;
      }
      case UPDATE:
        // While an update names an entity that is not the client's, none of its own can be removed.
        if (text === 'not_your_entity' && entity_id) own.despawn(entity_id);
        events.emit('updateRefused', text, entity_id);
        break;
      case 'move_failed':
        events.emit('moveFailed', text);
        break;
      case 'notice':
        events.emit('notice', text);
        break;
      default:
        // The answer to a `send`, or a push from a newer server.
        if (result === 'error') {
          const source = `in answer to ${request}`;
          report(new ClientError(text, detail ? `${detail} (${source})` : source));
        }
    }
  }

  #onEvent(seq: number, { name, data }: { name: string; data: unknown }): void {
    if (seq <= this.#lastEvent) return;
    const missed = seq > this.#lastEvent + 1;
    this.#lastEvent = seq;
    if (missed) this.context.events.emit('eventsMissed');
    this.context.gameEvents.emit(name, data);
    this.context.events.emit('event', name, data);
  }

  #onSnapshot(changes: SnapshotChanges): void {
    const { events, own, timeStep } = this.context;
    this.tick = changes.tick;
    this.#interpolator.record(changes, performance.now(), timeStep());
    for (const entity of changes.removed) events.emit('entityRemoved', entity);
    for (const entity of changes.added) events.emit('entityAdded', entity);
    for (const [entity, before] of changes.changed) events.emit('entityChanged', entity, before);
    events.emit('tick', changes.tick);
    own.flushIfDue();
  }

  #enter({ id, status }: CurrentChannel): void {
    const before = this.channel;
    if (id === before?.id && status === before.status) return;
    if (id !== before?.id) this.#interpolator.reset();
    this.channel = { id, status };
    this.context.events.emit('channel', this.channel);
  }
}
