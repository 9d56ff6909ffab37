import { ByteWriter } from '../protocol/bytes.js';
import type { Vector3 } from '../protocol/entity.js';
import type { Slot } from './world.js';

/** How many cells a view reaches to each side of the one that it stands in. */
const REACH = 2;
/** How far, in view radii, an entity may stray from its cell before it changes cell. */
const SLACK = 0.1;

/** A square of the ground plane, with this tick's news about it, encoded once for all who look. */
export class Cell {
  readonly slots = new Set<Slot>();
  /** Binary records: the entities that left or were removed. */
  readonly departures = new ByteWriter();
  /** Binary records: those that arrived or changed. */
  readonly changes = new ByteWriter();
  /** The tick that those two are about. */
  newsOf = -1;
  /** How many views take it in. */
  views = 0;

  constructor(
    readonly key: string,
    readonly column: number,
    readonly row: number,
  ) {}
}

/**
 * Sorts positions into cells by x and z.
 *
 * The slack keeps an entity that walks along a border from flickering in and out of views. Cells
 * are sized so that, with the slack of both, whatever is within the radius is always in view.
 */
export class Grid {
  /** What every view takes in: all entities when there is no radius. */
  readonly everywhere = new Cell('*', 0, 0);
  readonly #cells = new Map<string, Cell>();
  readonly #size: number;
  readonly #hold: number;

  constructor(readonly radius: number) {
    this.#size = (radius * (1 + 2 * SLACK)) / REACH;
    // With all of the slack, two entities exactly a radius apart could be one cell out of reach.
    this.#hold = this.#size / 2 + radius * SLACK * 0.99;
  }

  /** The cell for a position, given the one that it was in. */
  place(position: Vector3 | undefined, current?: Cell): Cell {
    if (!position || this.radius === 0) return this.everywhere;
    const { x, z } = position;
    const size = this.#size;
    const stays =
      current &&
      current !== this.everywhere &&
      Math.abs(x - current.column * size) <= this.#hold &&
      Math.abs(z - current.row * size) <= this.#hold;
    return stays ? current : this.#cell(Math.round(x / size), Math.round(z / size));
  }

  /** The cells that can be seen from these. */
  around(centres: readonly Cell[]): Set<Cell> {
    const cells = new Set([this.everywhere]);
    for (const { column, row } of this.radius === 0 ? [] : centres) {
      for (let dx = -REACH; dx <= REACH; dx++) {
        for (let dz = -REACH; dz <= REACH; dz++) cells.add(this.#cell(column + dx, row + dz));
      }
    }
    return cells;
  }

  /** Forgets the cells that are empty and unseen, so that the world needs no bounds. */
  prune(): void {
    for (const cell of this.#cells.values()) {
      if (cell.views === 0 && cell.slots.size === 0) this.#cells.delete(cell.key);
    }
  }

  #cell(column: number, row: number): Cell {
    const key = `${column},${row}`;
    const cell = this.#cells.get(key) ?? new Cell(key, column, row);
    this.#cells.set(key, cell);
    return cell;
  }
}
