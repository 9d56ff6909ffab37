import type { BadEntity, Entity, Quaternion, Vector3 } from './entity.js';
import { NO_COMPONENTS, TRANSFORM } from './entity.js';
import { isRecord, parseJson } from './json.js';

const GUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;

/** Reads one entity in UElixir's JSON form. `entityProblem` checks its ranges and its size. */
export function parseEntity(line: string): Entity | BadEntity {
  const value = parseJson(line);
  if (!isRecord(value) || typeof value.entity_id !== 'string' || !GUID.test(value.entity_id)) {
    return { id: undefined, problem: 'invalid_entity' };
  }
  const id = value.entity_id.toLowerCase();
  const bad: BadEntity = { id, problem: 'invalid_entity' };
  const kind = value.kind ?? '';
  const components = byName(value.component_states, ({ properties }) =>
    byName(properties, ({ value }) => (typeof value === 'string' ? value : undefined)),
  );
  if (!components || typeof kind !== 'string') return bad;

  const { Position, Rotation, ...others } = components[TRANSFORM] ?? {};
  const position = Position === undefined ? undefined : parseVector(Position);
  const rotation = Rotation === undefined ? undefined : parseQuaternion(Rotation);
  if (position === null || rotation === null) return bad;
  if (Object.keys(others).length > 0) components[TRANSFORM] = others;
  else if (position || rotation) delete components[TRANSFORM];
  const any = Object.keys(components).length > 0;
  return { id, kind, position, rotation, components: any ? components : NO_COMPONENTS };
}

/** Turns `[{ name, … }]` into a record, or into nothing if an item is bad or a name repeats. */
function byName<T>(
  list: unknown,
  read: (item: Record<string, unknown>) => T | undefined,
): Record<string, T> | undefined {
  if (!Array.isArray(list)) return undefined;
  const found = new Map<string, T>();
  for (const item of list) {
    if (!isRecord(item) || typeof item.name !== 'string' || found.has(item.name)) return undefined;
    const value = read(item);
    if (value === undefined) return undefined;
    found.set(item.name, value);
  }
  return Object.fromEntries(found);
}

function parseVector(text: string): Vector3 | null {
  const value = parseJson(text);
  return hasNumbers(value, 'x', 'y', 'z') ? { x: value.x, y: value.y, z: value.z } : null;
}

function parseQuaternion(text: string): Quaternion | null {
  const value = parseJson(text);
  if (!hasNumbers(value, 'x', 'y', 'z', 'w')) return null;
  return { x: value.x, y: value.y, z: value.z, w: value.w };
}

function hasNumbers<K extends string>(value: unknown, ...keys: K[]): value is Record<K, number> {
  return isRecord(value) && keys.every((key) => typeof value[key] === 'number');
}

/** Writes an entity afresh, so that no byte of a client's own JSON reaches another client. */
export function formatEntity({ id, kind, position, rotation, components }: Entity): string {
  const transform = {
    ...(position && { Position: `{${formatAxes(position)}}` }),
    ...(rotation && { Rotation: `{${formatAxes(rotation)},"w":${formatNumber(rotation.w)}}` }),
    ...components[TRANSFORM],
  };
  const states = Object.entries(components).filter(([name]) => name !== TRANSFORM);
  if (position || rotation || components[TRANSFORM]) states.unshift([TRANSFORM, transform]);
  return JSON.stringify({
    entity_id: id,
    component_states: states.map(([name, properties]) => ({
      name,
      properties: Object.entries(properties).map(([name, value]) => ({ name, value })),
    })),
    kind: kind || undefined,
  });
}

function formatAxes({ x, y, z }: Vector3): string {
  return `"x":${formatNumber(x)},"y":${formatNumber(y)},"z":${formatNumber(z)}`;
}

/** Never a bare integer: UElixir's client throws on one that is beyond int64. */
function formatNumber(value: number): string {
  if (!Number.isInteger(value)) return String(value);
  return Math.abs(value) < 1e15 ? `${value}.0` : value.toExponential();
}
