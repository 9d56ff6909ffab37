import { type ByteReader, type ByteWriter, MalformedError } from './bytes.js';
import { type Components, type Entity, NO_COMPONENTS } from './entity.js';

/** Steps per metre: positions travel as whole centimetres. */
export const POSITION_STEPS = 100;
/** Steps per unit of a quaternion's part, which keeps a rotation within a quarter of a degree. */
export const ROTATION_STEPS = 512;

const HAS_POSITION = 1;
const HAS_ROTATION = 2;
const WIDE = 4;

/** Past this, a difference between two counts of steps might not fit a varint. */
const WIDE_FROM = 1e12;
/** A quaternion shorter than this could be turned by more than half a degree when rounded. */
const SHORTEST_ROTATION = 0.5;

/** Whether steps cannot carry the transform, so that it travels as float64s. */
export function isWide({ position: p, rotation: r }: Entity): boolean {
  const { abs, max } = Math;
  if (p && !(max(abs(p.x), abs(p.y), abs(p.z)) < WIDE_FROM)) return true;
  if (!r) return false;
  const largest = max(abs(r.x), abs(r.y), abs(r.z), abs(r.w));
  const short = r.x * r.x + r.y * r.y + r.z * r.z + r.w * r.w < SHORTEST_ROTATION ** 2;
  return short ? largest > 0 : !(largest < WIDE_FROM);
}

export function writeEntity(out: ByteWriter, entity: Entity): void {
  const { id, kind, position: p, rotation: r, components } = entity;
  const wide = isWide(entity);
  const write = (value: number, steps: number): void =>
    wide ? out.float64(value) : out.signed(Math.round(value * steps));
  writeGuid(out, id);
  out.byte((p ? HAS_POSITION : 0) | (r ? HAS_ROTATION : 0) | (wide ? WIDE : 0));
  if (p) for (const value of [p.x, p.y, p.z]) write(value, POSITION_STEPS);
  if (r) for (const value of [r.x, r.y, r.z, r.w]) write(value, ROTATION_STEPS);
  out.string(kind);
  writeComponents(out, components);
}

/** If its id is `likelyId`, that very string is used, which spares making and hashing another. */
export function readEntity(bytes: ByteReader, likelyId?: string): Entity {
  const id = likelyId !== undefined && skipGuid(bytes, likelyId) ? likelyId : readGuid(bytes);
  const flags = bytes.byte();
  if (flags > (HAS_POSITION | HAS_ROTATION | WIDE)) throw new MalformedError('Unknown flags');
  const read = flags & WIDE ? readWide : readSteps;
  const p = POSITION_STEPS;
  const r = ROTATION_STEPS;
  const position =
    flags & HAS_POSITION ? { x: read(bytes, p), y: read(bytes, p), z: read(bytes, p) } : undefined;
  const rotation =
    flags & HAS_ROTATION
      ? { x: read(bytes, r), y: read(bytes, r), z: read(bytes, r), w: read(bytes, r) }
      : undefined;
  return { id, kind: bytes.string(), position, rotation, components: readComponents(bytes) };
}

const readWide = (bytes: ByteReader): number => bytes.float64();
const readSteps = (bytes: ByteReader, steps: number): number => bytes.signed() / steps;

export function writeComponents(out: ByteWriter, components: Components): void {
  const entries = Object.entries(components);
  out.varint(entries.length);
  for (const [name, properties] of entries) {
    out.string(name);
    out.varint(Object.keys(properties).length);
    for (const [key, value] of Object.entries(properties)) {
      out.string(key);
      out.string(value);
    }
  }
}

export function readComponents(bytes: ByteReader): Components {
  const count = bytes.varint();
  if (count === 0) return NO_COMPONENTS;
  return readRecord(bytes, count, () => readRecord(bytes, bytes.varint(), () => bytes.string()));
}

function readRecord<T>(bytes: ByteReader, count: number, read: () => T): Record<string, T> {
  const entries: [string, T][] = [];
  for (let i = 0; i < count; i++) entries.push([bytes.string(), read()]);
  return Object.fromEntries(entries);
}

/** Where the two digits of each of a GUID's 16 bytes stand in its text. */
const GUID_PLACES = [0, 2, 4, 6, 9, 11, 14, 16, 19, 21, 24, 26, 28, 30, 32, 34];
const HEX_DIGITS = '0123456789abcdef';
const DASHES: readonly number[] = Array.from({ length: 36 }, () => '-'.charCodeAt(0));

function writeGuid(out: ByteWriter, id: string): void {
  for (const place of GUID_PLACES) out.byte(16 * digitAt(id, place) + digitAt(id, place + 1));
}

function skipGuid(bytes: ByteReader, id: string): boolean {
  for (let i = 0; i < GUID_PLACES.length; i++) {
    const place = GUID_PLACES[i] as number;
    if (bytes.peek(i) !== 16 * digitAt(id, place) + digitAt(id, place + 1)) return false;
  }
  bytes.skip(GUID_PLACES.length);
  return true;
}

function digitAt(id: string, place: number): number {
  const code = id.charCodeAt(place);
  return (code & 15) + (code > 64 ? 9 : 0);
}

function readGuid(bytes: ByteReader): string {
  const codes = DASHES.slice();
  for (const place of GUID_PLACES) {
    const byte = bytes.byte();
    codes[place] = HEX_DIGITS.charCodeAt(byte >> 4);
    codes[place + 1] = HEX_DIGITS.charCodeAt(byte & 15);
  }
  return String.fromCharCode(...codes);
}
