import type { Vector3 } from 'tickwarden/game';

export interface Cell {
  readonly x: number;
  readonly y: number;
}

/** `@` is where players arrive. */
export const MAP = [
  '############',
  '#@$....#..$#',
  '#..##..#...#',
  '#O.#...N...#',
  '#....$.....#',
  '############',
];

export const SYMBOLS = { wall: '#', portal: 'O', coin: '$', npc: 'N', player: '@' };
export type Kind = keyof typeof SYMBOLS;

export const DIRECTIONS = ['n', 'ne', 'e', 'se', 's', 'sw', 'w', 'nw'] as const;
export type Direction = (typeof DIRECTIONS)[number];

export function cellsOf(kind: Kind): Cell[] {
  return MAP.flatMap((row, y) => [...row].flatMap((c, x) => (c === SYMBOLS[kind] ? { x, y } : [])));
}

export function isAt({ x, y }: Cell, kind: Kind): boolean {
  return MAP[y]?.[x] === SYMBOLS[kind];
}

export function neighbour({ x, y }: Cell, direction: Direction): Cell {
  const towards = (side: string): number => Number(direction.includes(side));
  return { x: x + towards('e') - towards('w'), y: y + towards('s') - towards('n') };
}

/** The grid lies flat in Unity's space: a cell is a metre, and north is +z. */
export function toPosition({ x, y }: Cell): Vector3 {
  return { x, y: 0, z: MAP.length - 1 - y };
}

export function toCell({ position }: { readonly position: Vector3 | undefined }): Cell {
  return { x: position?.x ?? 0, y: MAP.length - 1 - (position?.z ?? 0) };
}

/** A turn about the vertical axis, clockwise from north. */
export function toRotation(direction: Direction): Vector3 & { w: number } {
  const half = (DIRECTIONS.indexOf(direction) * Math.PI) / 8;
  return { x: 0, y: Math.sin(half), z: 0, w: Math.cos(half) };
}
