import { ByteReader, MalformedError } from '../protocol/bytes.js';
import { type Entity, sameEntity } from '../protocol/entity.js';
import { parseEntity } from '../protocol/entity-json.js';
import { FRAME } from '../protocol/frames.js';
import { applyRecords } from '../protocol/records.js';

/** How one snapshot differs from the one before. */
export interface SnapshotChanges {
  readonly tick: number;
  readonly added: Entity[];
  readonly changed: [entity: Entity, before: Entity][];
  readonly removed: Entity[];
}

/** By id, what a snapshot has said last about an entity. Undefined means that it is gone. */
type News = Map<string, Entity | undefined>;

/** Notes what the records touch, so that a delta costs by its own size and not by the world's. */
class Handles extends Map<number, Entity> {
  readonly news: News = new Map();

  override set(handle: number, entity: Entity): this {
    if (this.get(handle)?.id !== entity.id) this.delete(handle);
    this.news.set(entity.id, entity);
    return super.set(handle, entity);
  }

  override delete(handle: number): boolean {
    const entity = this.get(handle);
    if (entity) this.news.set(entity.id, undefined);
    return super.delete(handle);
  }
}

/** Follows one player's snapshots, in either encoding. Both readers throw `MalformedError`. */
export class SnapshotDecoder {
  readonly #entities = new Map<string, Entity>();
  #handles = new Handles();
  /** The lines of the last JSON snapshot. Most come again, and need no second parse. */
  #lines = new Map<string, Entity>();

  /** By id, as of the last snapshot. An entity stays the same object until it changes. */
  get entities(): ReadonlyMap<string, Entity> {
    return this.#entities;
  }

  /** Takes a full or a delta frame, from its type on. */
  readFrame(frame: Uint8Array): SnapshotChanges {
    const bytes = new ByteReader(frame);
    const full = bytes.byte() === FRAME.full;
    const tick = bytes.varint();
    if (full) this.#handles = new Handles();
    this.#handles.news.clear();
    applyRecords(bytes, this.#handles);
    return this.#apply(tick, this.#handles.news, full);
  }

  /** Takes the `args` and the `time_stamp` of a JSON snapshot. */
  readJson(args: string, tick: number): SnapshotChanges {
    const lines = new Map<string, Entity>();
    const news: News = new Map();
    for (const line of args === '' ? [] : args.split('\n')) {
      const entity = this.#lines.get(line) ?? parseEntity(line);
      if ('problem' in entity) throw new MalformedError('A snapshot holds a bad entity');
      lines.set(line, entity);
      news.set(entity.id, entity);
    }
    this.#lines = lines;
    return this.#apply(tick, news, true);
  }

  #apply(tick: number, news: News, full: boolean): SnapshotChanges {
    const entities = this.#entities;
    if (full) for (const id of entities.keys()) if (!news.has(id)) news.set(id, undefined);
    const changes: SnapshotChanges = { tick, added: [], changed: [], removed: [] };
    for (const [id, entity] of news) {
      const before = entities.get(id);
      if (!entity) {
        if (before) changes.removed.push(before);
        entities.delete(id);
      } else if (!before) {
        changes.added.push(entity);
        entities.set(id, entity);
      } else if (!sameEntity(before, entity)) {
        changes.changed.push([entity, before]);
        entities.set(id, entity);
      }
    }
    return changes;
  }
}
