import type { Cell, Grid } from './grid.js';
import type { Member, Slot } from './world.js';

const ORIGIN = { x: 0, y: 0, z: 0 };
const TICKS_PER_PRUNE = 16;

/** Where an entity is in the grid. */
export interface Sighting {
  /** The cell that it stands in, and that its player looks from. */
  ground: Cell;
  /** The cell that lists it: the same one, unless it is visible to all. */
  cell: Cell;
}

/** A stretch of a tick's snapshot bytes. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** What can be seen from a set of cells, with the snapshots of it that this tick has written. */
export class View {
  tick = 0;
  line: Span | undefined;
  full: Span | undefined;
  delta: Span | undefined;

  constructor(
    readonly centres: readonly Cell[],
    readonly cells: ReadonlySet<Cell>,
  ) {}
}

/** Knows what each player sees. Players who stand in the same cells share one `View`. */
export class Views {
  readonly #byCentres = new Map<string, View>();
  readonly #byMember = new WeakMap<Member, View>();
  #nextPrune = 0;

  constructor(
    private readonly grid: Grid,
    private readonly sighting: (slot: Slot) => Sighting,
  ) {}

  /** The view of the member's last snapshot, unless it needs a full one. */
  lastOf(member: Member): View | undefined {
    return this.#byMember.get(member);
  }

  forget(member: Member): void {
    this.#byMember.delete(member);
  }

  /** From the member's entities, or from the origin until one has a position. */
  look(member: Member, last: View | undefined, tick: number): View {
    const view = last && this.grid.radius === 0 ? last : this.#find(member, last);
    if (view !== last) this.#byMember.set(member, view);
    if (view.tick !== tick) {
      view.tick = tick;
      view.line = view.full = view.delta = undefined;
    }
    return view;
  }

  /** Now and then, forgets the views that nobody had in this tick. */
  prune(tick: number): void {
    if (tick < this.#nextPrune) return;
    this.#nextPrune = tick + TICKS_PER_PRUNE;
    for (const [key, view] of this.#byCentres) {
      if (view.tick === tick) continue;
      this.#byCentres.delete(key);
      for (const cell of view.cells) cell.views--;
    }
    this.grid.prune();
  }

  #find(member: Member, last: View | undefined): View {
    const centres: Cell[] = [];
    for (const slot of member.slots) {
      const { ground } = this.sighting(slot);
      if (ground !== this.grid.everywhere && !centres.includes(ground)) centres.push(ground);
    }
    if (centres.length === 0) centres.push(this.grid.place(ORIGIN, last?.centres[0]));
    return last && sameCells(last.centres, centres) ? last : this.#from(centres);
  }

  #from(centres: readonly Cell[]): View {
    const key = centres.map((cell) => cell.key).join(' ');
    const known = this.#byCentres.get(key);
    if (known) return known;
    const view = new View(centres, this.grid.around(centres));
    for (const cell of view.cells) cell.views++;
    this.#byCentres.set(key, view);
    return view;
  }
}

function sameCells(a: readonly Cell[], b: readonly Cell[]): boolean {
  return a.length === b.length && a.every((cell, index) => cell === b[index]);
}
