import type { EntityChange } from '../game/types.js';
import {
  type Components,
  type Entity,
  entityProblem,
  entitySize,
  NO_COMPONENTS,
  TRANSFORM,
} from '../protocol/entity.js';
import { isRecord } from '../protocol/json.js';
import { LIMITS } from '../protocol/limits.js';
import { describe } from './checks.js';
import { ClientError } from './error.js';

/** What to set on an entity. What is left out stays as it is. */
export type EntityFields = Omit<EntityChange, 'visibleToAll'>;

/** An entity that has no id yet. One with a position gets a rotation too, as Unity's have. */
export function newEntity(fields: EntityFields): Entity {
  const rotation = fields?.position ? { x: 0, y: 0, z: 0, w: 1 } : undefined;
  const blank = { id: '', kind: '', position: undefined, rotation, components: NO_COMPONENTS };
  return withFields(blank, fields);
}

/** Copies what it is given, since an engine's vectors are usually edited in place. */
export function withFields(before: Entity, fields: EntityFields): Entity {
  checkObject("An entity's fields", fields);
  const { kind = before.kind, position, rotation, components } = fields;
  if (typeof kind !== 'string') throw invalid('kind', 'a string', kind);
  const entity: Entity = {
    id: before.id,
    kind,
    position: position ? copyAxes('position', position, ['x', 'y', 'z']) : before.position,
    rotation: rotation ? copyAxes('rotation', rotation, ['x', 'y', 'z', 'w']) : before.rotation,
    components: components ? merge(before.components, components) : before.components,
  };
  const problem = entityProblem(entity);
  if (!problem) return entity;
  throw new ClientError(
    problem,
    problem === 'entity_too_large'
      ? `It counts ${entitySize(entity)} characters, and the limit is ${LIMITS.entitySize}`
      : 'Each number of its position and rotation must fit a 32-bit float',
  );
}

function copyAxes<Axis extends string>(
  field: string,
  from: Readonly<Record<NoInfer<Axis>, number>>,
  axes: readonly Axis[],
): Record<Axis, number> {
  const copy = {} as Record<Axis, number>;
  for (const axis of axes) {
    const value = from[axis];
    if (!Number.isFinite(value)) throw invalid(`${field}.${axis}`, 'a finite number', value);
    copy[axis] = value;
  }
  return copy;
}

function merge(before: Components, changes: NonNullable<EntityFields['components']>): Components {
  checkObject('components', changes);
  const components = new Map(Object.entries(before));
  for (const [name, properties] of Object.entries(changes)) {
    if (properties === null) components.delete(name);
    if (properties === null || properties === undefined) continue;
    checkObject(name, properties);
    for (const [key, value] of Object.entries(properties)) {
      if (typeof value !== 'string') throw invalid(`${name}.${key}`, 'a string', value);
      if (name === TRANSFORM && (key === 'Position' || key === 'Rotation')) {
        throw new ClientError('invalid_entity', `Set ${key.toLowerCase()}, not ${name}.${key}`);
      }
    }
    components.set(name, { ...components.get(name), ...properties });
  }
  return Object.fromEntries(components);
}

function checkObject(what: string, value: unknown): void {
  if (!isRecord(value)) throw invalid(what, 'an object', value);
}

function invalid(what: string, expected: string, value: unknown): ClientError {
  return new ClientError('invalid_entity', `${what} must be ${expected}, not ${describe(value)}`);
}
