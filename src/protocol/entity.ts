import { LIMITS } from './limits.js';

export interface Vector3 {
  readonly x: number;
  readonly y: number;
  readonly z: number;
}

export interface Quaternion extends Vector3 {
  readonly w: number;
}

/** Property values by component name and property name. A value is any string. */
export type Components = Readonly<Record<string, Readonly<Record<string, string>>>>;

/** An entity at one moment. It never changes: a change makes a new one with the same id. */
export interface Entity {
  /** A GUID, in lower case. */
  readonly id: string;
  /** Tells clients which prefab to spawn. Empty when there is none. */
  readonly kind: string;
  readonly position: Vector3 | undefined;
  readonly rotation: Quaternion | undefined;
  /** Everything but the position and the rotation. */
  readonly components: Components;
}

/** One entity of a client's update that could not be read. */
export interface BadEntity {
  readonly id: string | undefined;
  readonly problem: 'invalid_entity' | 'entity_too_large';
}

export const TRANSFORM = 'NetworkTransform';
export const NO_COMPONENTS: Components = Object.freeze({});

const MAX_FLOAT32 = 3.4028235e38;

/** Why other clients could not read this entity, if they could not. */
export function entityProblem(entity: Entity): BadEntity['problem'] | undefined {
  const { position, rotation, components } = entity;
  if (position && !fitsFloats(position, 0)) return 'invalid_entity';
  if (rotation && !fitsFloats(rotation, rotation.w)) return 'invalid_entity';
  const transform = components[TRANSFORM];
  if (transform && ('Position' in transform || 'Rotation' in transform)) return 'invalid_entity';
  return entitySize(entity) > LIMITS.entitySize ? 'entity_too_large' : undefined;
}

/** Unity reads every number as a float, so anything larger would arrive as infinity. */
function fitsFloats({ x, y, z }: Vector3, w: number): boolean {
  return Math.max(Math.abs(x), Math.abs(y), Math.abs(z), Math.abs(w)) <= MAX_FLOAT32;
}

/** The characters of its kind, names and values, plus 32 a name for the JSON around them. */
export function entitySize({ kind, components }: Entity): number {
  let size = kind.length;
  if (components === NO_COMPONENTS) return size;
  for (const [name, properties] of Object.entries(components)) {
    size += 32 + name.length;
    for (const [key, value] of Object.entries(properties)) size += 32 + key.length + value.length;
  }
  return size;
}

export function sameComponents(a: Components, b: Components): boolean {
  return a === b || JSON.stringify(a) === JSON.stringify(b);
}

export function sameEntity(a: Entity, b: Entity): boolean {
  return (
    a.position?.x === b.position?.x &&
    a.position?.y === b.position?.y &&
    a.position?.z === b.position?.z &&
    a.rotation?.x === b.rotation?.x &&
    a.rotation?.y === b.rotation?.y &&
    a.rotation?.z === b.rotation?.z &&
    a.rotation?.w === b.rotation?.w &&
    sameButForTransform(a, b)
  );
}

/** Whether only the numbers of the position and the rotation can differ. */
export function sameButForTransform(a: Entity, b: Entity): boolean {
  return sameOutline(a, b) && sameComponents(a.components, b.components);
}

/** Whether they have the same id and kind, and the same parts of a transform. */
export function sameOutline(a: Entity, b: Entity): boolean {
  return (
    a.id === b.id && a.kind === b.kind && !a.position === !b.position && !a.rotation === !b.rotation
  );
}
