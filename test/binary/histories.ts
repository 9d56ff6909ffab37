import fc from 'fast-check';
import type { Table } from './table.js';

const between = (min: number, max: number) =>
  fc.integer({ min: 0, max: 1e6 }).map((n) => min + ((max - min) * n) / 1e6);
const scaled = (scales: number[], ...axes: string[]) =>
  fc
    .tuple(fc.constantFrom(...scales), ...axes.map(() => between(-1, 1)))
    .map(([scale, ...parts]) =>
      Object.fromEntries(axes.map((axis, i) => [axis, parts[i] * scale])),
    );
const maybe = (value) => fc.option(value, { nil: undefined });

const text = fc.oneof(fc.constantFrom('', '1', '\ufeff"\\\n'), fc.string({ unit: 'binary' }));
const name = fc.constantFrom('Health', 'a', '', '0', '__proto__', 'constructor', '名前', '😀');
const record = (value) =>
  fc.array(fc.tuple(name, value), { maxLength: 3 }).map((pairs) => Object.fromEntries(pairs));
const components = fc.oneof(
  record(record(text)),
  fc.constant({ NetworkTransform: { Scale: '2' } }),
);
const rotation = scaled([1, 1, 1, 0, 1e-9, 0.01, 0.4, 1000, 2e12, 3e38], 'x', 'y', 'z', 'w');
const kind = fc.constantFrom('', 'orc', 'dragón');

export const anywhere = scaled([0.02, 30, 1e7, 1e12, 1.5e12, 1e20, 3e38], 'x', 'y', 'z');
/** Within `reach` of (`centre`, `centre`). */
export const around = (centre: number, reach: number) =>
  scaled([reach, reach / 3], 'x', 'y', 'z').map(({ x, y, z }) => ({
    x: centre + x,
    y,
    z: centre + z,
  }));

export const entityFields = (position) =>
  fc.record({ kind, position: maybe(position), rotation: maybe(rotation), components });

/** Lists of things that can happen to a channel. `play` acts them out. */
export function histories(position) {
  const player = fc.integer({ min: 1, max: 4 });
  const which = fc.nat(2);
  const encoding = fc.constantFrom('binary', 'binary', 'json');
  const some = (fields: object) => fc.record(fields, { requiredKeys: [], noNullPrototype: true });
  const fields = fc.oneof(
    fc.record({ position }),
    some({ position, rotation, components }),
    entityFields(position),
  );
  const change = some({ position, rotation, components, visibleToAll: fc.boolean() });
  const event = (weight: number, type: string, rest = {}) => ({
    weight,
    arbitrary: fc.record({ type: fc.constant(type), ...rest }),
  });
  return fc.array(
    fc.oneof(
      event(8, 'tick', { ticks: fc.constantFrom(1, 1, 1, 2, 16, 1000) }),
      event(8, 'place', { player, which, encoding, fields }),
      event(1, 'place', { player, which, encoding }),
      event(1, 'leave', { player }),
      event(1, 'watch', { player, encoding: maybe(encoding) }),
      event(1, 'restore'),
      event(2, 'spawn', { change }),
      event(5, 'update', { which, change }),
      event(1, 'strip', { which, name }),
      event(1, 'remove', { which }),
    ),
    { maxLength: 120, size: 'max' },
  );
}

/** Calls `check` after each tick, with the ids that are visible to all. */
export function play(table: Table, history, check: (visibleToAll: Set<string>) => void) {
  const spawned = [];
  const visibleToAll = new Set<string>();
  const note = ({ id }, change) => {
    if (change.visibleToAll !== undefined) visibleToAll[change.visibleToAll ? 'add' : 'delete'](id);
    return id;
  };
  for (const event of [...history, { type: 'tick', ticks: 1 }]) {
    const { type, player, which, change } = event;
    const isHere = table.players.has(player);
    if (type === 'tick') {
      table.tick(event.ticks);
      check(visibleToAll);
    } else if (type === 'place') {
      if (!isHere) table.join(player, event.encoding);
      table.place(player, which, event.fields);
    } else if (type === 'leave' && isHere) table.leave(player);
    else if (type === 'watch' && isHere) table.watch(player, event.encoding);
    else if (type === 'restore') table.restore();
    else {
      table.act((channel) => {
        const id = spawned[which];
        if (type === 'spawn') spawned.push(note(channel.spawn(change), change));
        else if (id && type === 'update') note(channel.update(id, change), change);
        else if (id && type === 'strip') channel.update(id, { components: { [event.name]: null } });
        else if (id && type === 'remove') channel.remove(spawned.splice(which, 1)[0]);
      });
    }
  }
}
