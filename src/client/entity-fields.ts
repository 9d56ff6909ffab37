import type { EntityChange } from '../game/types.js';
import { type Entity, entityProblem, NO_COMPONENTS } from '../protocol/entity.js';
import { ClientError } from './error.js';

/** What to set on an entity. What is left out stays as it is. */
export type EntityFields = Omit<EntityChange, 'visibleToAll'>;

/** An entity that has no id yet. One with a position gets a rotation too, as Unity's have. */
export function newEntity(fields: EntityFields): Entity {
  const rotation = fields.position && { x: 0, y: 0, z: 0, w: 1 };
  const blank = { id: '', kind: '', position: undefined, rotation, components: NO_COMPONENTS };
  return withFields(blank, fields);
}

/** Copies what it is given, since an engine's vectors are usually edited in place. */
export function withFields(before: Entity, fields: EntityFields): Entity {
  const { kind = before.kind, position: p, rotation: r } = fields;
  const components = new Map(Object.entries(before.components));
  for (const [name, properties] of Object.entries(fields.components ?? {})) {
    for (const [key, value] of Object.entries(properties ?? {})) {
      if (typeof value === 'string') continue;
      throw new ClientError('invalid_entity', `${name}.${key} must be a string`);
    }
    if (properties) components.set(name, { ...components.get(name), ...properties });
    else components.delete(name);
  }
  const entity: Entity = {
    id: before.id,
    kind,
    position: p ? { x: p.x, y: p.y, z: p.z } : before.position,
    rotation: r ? { x: r.x, y: r.y, z: r.z, w: r.w } : before.rotation,
    components: fields.components ? Object.fromEntries(components) : before.components,
  };
  const problem = entityProblem(entity);
  if (problem) throw new ClientError(problem);
  return entity;
}
