import { ByteWriter, toUtf8 } from '../protocol/bytes.js';
import type { Entity } from '../protocol/entity.js';
import { formatEntity } from '../protocol/entity-json.js';
import { SNAPSHOT, timeStamp } from '../protocol/envelope.js';
import { beginFrame, endFrame, FRAME } from '../protocol/frames.js';
import { writeChange, writePut, writeRemove } from '../protocol/records.js';
import { type Cell, Grid } from './grid.js';
import type { Snapshots } from './messages.js';
import { type Sighting, type Span, type View, Views } from './views.js';
import type { Member, Slot, World } from './world.js';

const LINE_START = toUtf8('{"args":"');
const BETWEEN_ENTITIES = toUtf8('\\n');

interface Track extends Sighting {
  /** The entity as the last snapshot showed it. */
  shown: Entity;
  /** That, as it stands inside a JSON snapshot and as a binary record, once someone needed it. */
  json: Uint8Array | undefined;
  put: ByteWriter | undefined;
}

/**
 * Turns a tick's changes into every player's snapshot.
 *
 * A change is encoded once, into its cell. A snapshot is those cells' bytes end to end, and is put
 * together once for all the players who share a view and an encoding.
 */
export class SnapshotEncoder {
  readonly #grid: Grid;
  readonly #views: Views;
  /** By handle. */
  readonly #tracks: (Track | undefined)[] = [];
  readonly #out = new ByteWriter();
  #tick = 0;

  constructor(
    private readonly world: World,
    viewRadius: number,
  ) {
    this.#grid = new Grid(viewRadius);
    this.#views = new Views(this.#grid, (slot) => this.#track(slot));
  }

  encode(tick: number, newWatchers: readonly Member[]): Snapshots {
    this.#tick = tick;
    for (const slot of this.world.changed) this.#record(slot);
    for (const member of newWatchers) this.#views.forget(member);

    const routes: number[] = [];
    for (const member of this.world.members.values()) {
      if (!member.encoding) continue;
      const before = this.#views.lastOf(member);
      const view = this.#views.look(member, before, this.#tick);
      const { start, end } =
        member.encoding === 'json' ? this.#line(view) : this.#frame(view, before);
      routes.push(member.id, start, end);
    }
    this.#views.prune(this.#tick);
    return { bytes: this.#out.take(), routes: new Float64Array(routes) };
  }

  #record(slot: Slot): void {
    const { handle, entity } = slot;
    const track = this.#tracks[handle];
    // The grid may have forgotten the ground under one that was visible to all: look it up afresh.
    const current = slot.visibleToAll ? track?.ground : track?.cell;
    const ground = slot.removed ? undefined : this.#grid.place(entity.position, current);
    const cell = ground && slot.visibleToAll ? this.#grid.everywhere : ground;

    if (track && ground && track.cell === cell) {
      writeChange(this.#news(cell).changes, handle, track.shown, entity);
      track.ground = ground;
      track.shown = entity;
      track.json = track.put = undefined;
      return;
    }
    if (track) {
      track.cell.slots.delete(slot);
      writeRemove(this.#news(track.cell).departures, handle);
      this.#tracks[handle] = undefined;
    }
    if (ground && cell) {
      cell.slots.add(slot);
      this.#tracks[handle] = { ground, cell, shown: entity, json: undefined, put: undefined };
      this.#news(cell).changes.append(this.#put(slot));
    }
  }

  #news(cell: Cell): Cell {
    if (cell.newsOf !== this.#tick) {
      cell.newsOf = this.#tick;
      cell.departures.length = 0;
      cell.changes.length = 0;
    }
    return cell;
  }

  #line(view: View): Span {
    if (view.line) return view.line;
    const out = this.#out;
    const start = out.length;
    out.bytes(LINE_START);
    const firstAt = out.length;
    for (const cell of view.cells) {
      for (const slot of cell.slots) {
        const track = this.#track(slot);
        track.json ??= toUtf8(JSON.stringify(formatEntity(slot.entity)).slice(1, -1));
        if (out.length > firstAt) out.bytes(BETWEEN_ENTITIES);
        out.bytes(track.json);
      }
    }
    const stamp = timeStamp(this.#tick);
    out.bytes(toUtf8(`","request":"${SNAPSHOT}","result":"ok","time_stamp":${stamp}}\n`));
    view.line = { start, end: out.length };
    return view.line;
  }

  #frame(view: View, before: View | undefined): Span {
    if (before === view) view.delta ??= this.#writeFrame(view, view);
    else if (before) return this.#writeFrame(view, before);
    else view.full ??= this.#writeFrame(view, undefined);
    return (before ? view.delta : view.full) as Span;
  }

  /** Removals come first, so that an entity that changed cell is taken out and then put back. */
  #writeFrame(view: View, before: View | undefined): Span {
    const out = this.#out;
    const start = beginFrame(out, before ? FRAME.delta : FRAME.full);
    out.varint(timeStamp(this.#tick));
    const steady = before === view;
    for (const cell of before?.cells ?? []) {
      if (cell.newsOf === this.#tick) out.append(cell.departures);
      if (steady || view.cells.has(cell)) continue;
      for (const slot of cell.slots) writeRemove(out, slot.handle);
    }
    for (const cell of view.cells) {
      if (!steady && !before?.cells.has(cell)) {
        for (const slot of cell.slots) out.append(this.#put(slot));
      } else if (cell.newsOf === this.#tick) out.append(cell.changes);
    }
    endFrame(out, start);
    return { start, end: out.length };
  }

  #put(slot: Slot): ByteWriter {
    const track = this.#track(slot);
    if (!track.put) {
      track.put = new ByteWriter();
      writePut(track.put, slot.handle, slot.entity);
    }
    return track.put;
  }

  #track(slot: Slot): Track {
    return this.#tracks[slot.handle] as Track;
  }
}
