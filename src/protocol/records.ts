import { type ByteReader, type ByteWriter, MalformedError } from './bytes.js';
import { type Components, type Entity, sameOutline } from './entity.js';
import {
  isWide,
  POSITION_STEPS,
  ROTATION_STEPS,
  readComponents,
  readEntity,
  writeComponents,
  writeEntity,
} from './entity-binary.js';

// A binary snapshot is a list of records: an entity's handle, then one of these bytes. Any byte
// below 128 is a move, whose bits say which of the transform's seven numbers changed.
const PUT = 128;
const REMOVE = 129;
const PATCH = 130;

export function writePut(out: ByteWriter, handle: number, entity: Entity): void {
  out.varint(handle);
  out.byte(PUT);
  writeEntity(out, entity);
}

export function writeRemove(out: ByteWriter, handle: number): void {
  out.varint(handle);
  out.byte(REMOVE);
}

/** Writes the shortest records that take a reader who has `before` to `after`. */
export function writeChange(out: ByteWriter, handle: number, before: Entity, after: Entity): void {
  const patch = componentPatch(before.components, after.components);
  if (patch === 'impossible' || !sameOutline(before, after) || isWide(before) || isWide(after)) {
    writePut(out, handle, after);
    return;
  }
  writeMove(out, handle, before, after);
  if (!patch) return;
  out.varint(handle);
  out.byte(PATCH);
  writeComponents(out, patch);
}

/** Both ends are rounded before they are subtracted, so that no error can add up. */
function writeMove(out: ByteWriter, handle: number, before: Entity, after: Entity): void {
  const start = out.length;
  out.varint(handle);
  const maskAt = out.length;
  out.byte(0);
  let mask = 0;
  if (before.position && after.position) {
    mask |= writeStep(out, before.position.x, after.position.x, POSITION_STEPS);
    mask |= writeStep(out, before.position.y, after.position.y, POSITION_STEPS) << 1;
    mask |= writeStep(out, before.position.z, after.position.z, POSITION_STEPS) << 2;
  }
  if (before.rotation && after.rotation) {
    mask |= writeStep(out, before.rotation.x, after.rotation.x, ROTATION_STEPS) << 3;
    mask |= writeStep(out, before.rotation.y, after.rotation.y, ROTATION_STEPS) << 4;
    mask |= writeStep(out, before.rotation.z, after.rotation.z, ROTATION_STEPS) << 5;
    mask |= writeStep(out, before.rotation.w, after.rotation.w, ROTATION_STEPS) << 6;
  }
  if (mask === 0) out.length = start;
  else out.patch(maskAt, mask);
}

function writeStep(out: ByteWriter, from: number, to: number, steps: number): 0 | 1 {
  const step = Math.round(to * steps) - Math.round(from * steps);
  if (step === 0) return 0;
  out.signed(step);
  return 1;
}

/** The properties that were added or changed. A patch cannot take anything away. */
function componentPatch(
  before: Components,
  after: Components,
): Components | 'impossible' | undefined {
  if (before === after) return undefined;
  for (const [name, properties] of Object.entries(before)) {
    const kept = own(after, name);
    if (!kept || Object.keys(properties).some((key) => !Object.hasOwn(kept, key))) {
      return 'impossible';
    }
  }
  const patch = Object.entries(after).flatMap(([name, properties]) => {
    const old = own(before, name);
    const changed = Object.entries(properties).filter(([key, value]) => old?.[key] !== value);
    return old && changed.length === 0 ? [] : [[name, Object.fromEntries(changed)] as const];
  });
  return patch.length > 0 ? Object.fromEntries(patch) : undefined;
}

function own<T>(record: Readonly<Record<string, T>>, key: string): T | undefined {
  return Object.hasOwn(record, key) ? record[key] : undefined;
}

/** Applies a snapshot's records to a reader's entities, by handle. Throws `MalformedError`. */
export function applyRecords(bytes: ByteReader, entities: Map<number, Entity>): void {
  let patched: Set<number> | undefined;
  while (!bytes.done) {
    const handle = bytes.varint();
    const operation = bytes.byte();
    const known = entities.get(handle);
    if (operation === PUT) entities.set(handle, readEntity(bytes));
    else if (operation === REMOVE) entities.delete(handle);
    else if (!known) throw new MalformedError(`No entity has the handle ${handle}`);
    else if (operation < PUT) entities.set(handle, readMove(bytes, operation, known));
    else if (operation === PATCH) {
      // A patch copies the entity's components, so many small ones would take quadratic time.
      patched ??= new Set();
      if (patched.has(handle)) throw new MalformedError(`Handle ${handle} is patched twice`);
      patched.add(handle);
      entities.set(handle, readPatch(bytes, known));
    } else throw new MalformedError(`Unknown record ${operation}`);
  }
}

function readPatch(bytes: ByteReader, entity: Entity): Entity {
  const patched = Object.entries(readComponents(bytes)).map(([name, properties]) => [
    name,
    { ...own(entity.components, name), ...properties },
  ]);
  return { ...entity, components: { ...entity.components, ...Object.fromEntries(patched) } };
}

function readMove(bytes: ByteReader, mask: number, entity: Entity): Entity {
  const { position: p, rotation: r } = entity;
  if ((mask & 0b111 && !p) || (mask >> 3 && !r)) throw new MalformedError('Nothing to move');
  const read = (bit: number, from: number): number => {
    const steps = bit < 3 ? POSITION_STEPS : ROTATION_STEPS;
    return mask & (1 << bit) ? (Math.round(from * steps) + bytes.signed()) / steps : from;
  };
  return {
    ...entity,
    position: p && { x: read(0, p.x), y: read(1, p.y), z: read(2, p.z) },
    rotation: r && { x: read(3, r.x), y: read(4, r.y), z: read(5, r.z), w: read(6, r.w) },
  };
}
