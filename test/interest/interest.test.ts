import assert from 'node:assert/strict';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Grid } from '#src/channel/grid';
import { anywhere, around, histories, play } from '../binary/histories.js';
import { assertClose, at, Table } from '../binary/table.js';

const RADIUS = 10;
const ids = (entities) => entities.map(({ id }) => id);
const sees = (player, id: string) => ids(player.seen).includes(id);

/** The promises of docs/interest.md, for one player. */
function checkView({ own, seen }, truth, visibleToAll: Set<string>) {
  const mine = ids([...own.values()]);
  const eyes = truth.flatMap(({ id, position }) => (mine.includes(id) && position) || []);
  if (eyes.length === 0) eyes.push(at(0));
  const visible = new Set(ids(seen));
  assert.equal(visible.size, seen.length, 'An entity is there twice');
  for (const { id, position: p } of truth) {
    const distances = p && eyes.map(({ x, z }) => Math.max(Math.abs(x - p.x), Math.abs(z - p.z)));
    const distance = !p || visibleToAll.has(id) ? 0 : Math.min(...distances);
    if (distance <= RADIUS) assert.ok(visible.has(id), `Unseen at ${distance} m`);
    if (distance > 2 * RADIUS) assert.ok(!visible.has(id), `Seen at ${distance} m`);
  }
  const actual = new Map(truth.map((entity) => [entity.id, entity]));
  for (const entity of seen) assertClose(entity, actual.get(entity.id));
}

const wholeMetres = fc.tuple(fc.integer({ min: -16, max: 16 }), fc.nat(4)).map((p) => at(...p));

test.each([
  ['near the origin', around(0, 4 * RADIUS)],
  ['on the borders of cells', wholeMetres],
  ['a billion metres out', around(-1e9, 4 * RADIUS)],
  ['anywhere', anywhere],
])('in any history %s, players see what is near and nothing far', (_, position) => {
  const property = fc.property(histories(position), (history) => {
    const table = new Table(RADIUS);
    table.join(9);
    play(table, history, (visibleToAll) => {
      for (const player of table.players.values()) {
        if (player.encoding) checkView(player, table.truth, visibleToAll);
      }
    });
  });
  fc.assert(property, { numRuns: 40 });
});

test('a binary and a JSON player who walk together see the same entities', () => {
  const position = around(0, 3 * RADIUS);
  const property = fc.property(
    histories(position),
    fc.infiniteStream(position),
    (history, path) => {
      const table = new Table(RADIUS);
      const [binary, json] = [table.join(8, 'binary'), table.join(9, 'json')];
      play(table, history, () => {
        assert.deepEqual(ids(binary.seen), ids(json.seen));
        for (const [i, entity] of binary.seen.entries()) assertClose(entity, json.seen[i]);
        const { x, z } = path.next().value;
        for (const player of [8, 9]) table.place(player, 0, { position: at(x | 0, z | 0) });
      });
    },
  );
  fc.assert(property, { numRuns: 30 });
});

test('two who have each strayed from their cell still see each other at exactly the radius', () => {
  const table = new Table(RADIUS);
  const player = table.join(1);
  table.join(2);
  let id = '';
  for (const [a, b] of [
    [0, 18],
    [4, 14],
  ]) {
    table.place(1, 0, { position: at(a) });
    id = table.place(2, 0, { position: at(b) });
    table.tick();
  }
  expect(sees(player, id)).toBe(true);
});

test.each([1, 2])(
  'nothing flickers while player %d paces to and fro, wherever that is',
  (pacer) => {
    for (let x = 0; x < 25; x += 0.25) {
      const table = new Table(RADIUS);
      const watcher = table.join(1);
      table.join(2);
      const other = table.place(2, 0, { position: at(0) });
      table.place(1, 0, { position: at(0) });
      const sightings = Array.from({ length: 7 }, (_, i) => {
        table.place(pacer, 0, { position: at(x + (i % 2) * 0.19 * RADIUS) });
        table.tick();
        return sees(watcher, other);
      });
      expect(new Set(sightings.slice(1)).size, `at ${x} m`).toBe(1);
    }
  },
);

test('a player looks from the origin until it has a position, and then from each entity', () => {
  const table = new Table(RADIUS);
  const player = table.join(1);
  table.run((channel) => {
    channel.spawn({ kind: 'origin', position: at(1, 1, 5000) });
    channel.spawn({ kind: 'east', position: at(100) });
    channel.spawn({ kind: 'north', position: at(0, 100) });
    channel.spawn({ kind: 'score' });
  });
  const sights = () => table.tick() && player.seen.flatMap(({ kind }) => kind || []).sort();
  table.place(1, 'hero', {});
  expect(sights()).toEqual(['origin', 'score']);
  table.place(1, 'hero', { position: at(95) });
  expect(sights()).toEqual(['east', 'score']);
  table.act((channel) => channel.spawn({ player: channel.players[0], position: at(0, 95) }));
  expect(sights()).toEqual(['east', 'north', 'score']);
  table.place(1, 'hero');
  expect(sights()).toEqual(['north', 'score']);
});

test('an entity that was visible to all, far from anyone, can be found once it no longer is', () => {
  const table = new Table(RADIUS);
  const player = table.join(1);
  const { id } = table.run((channel) => channel.spawn({ position: at(500), visibleToAll: true }));
  for (let i = 0; i < 40; i++) table.tick();
  expect(sees(player, id)).toBe(true);
  table.run((channel) => channel.update(id, { visibleToAll: false }));
  expect(sees(player, id)).toBe(false);
  table.place(1, 0, { position: at(500) });
  table.tick();
  expect(sees(player, id)).toBe(true);
});

test('players in one cell share the bytes of one snapshot', () => {
  const table = new Table(RADIUS);
  for (const [player, x] of [1, 2, 50].entries()) {
    table.join(player + 1);
    table.place(player + 1, 0, { position: at(x) });
  }
  for (const { routes } of [table.tick(), table.tick()]) {
    expect(routes[4]).toBe(routes[1]);
    expect(routes[7]).not.toBe(routes[1]);
  }
});

test.each([1, 2])('the cells and views behind a walker are forgotten, at every %d ticks', (gap) => {
  const around = vi.spyOn(Grid.prototype, 'around');
  onTestFinished(() => around.mockRestore());
  const table = new Table(RADIUS);
  table.join(1);
  const walkTo = (x: number) => table.place(1, 0, { position: at(x) }) && table.tick(gap);
  table.tick();
  for (let i = 1; i <= 40; i++) walkTo(100 * i);
  walkTo(100);
  // Had anything been kept, coming back would have found the same view, or the same cells.
  const views = around.mock.results.map(({ value }) => value);
  expect(views).toHaveLength(42);
  expect([...views[41]].filter((cell) => views[1].has(cell)).map(({ key }) => key)).toEqual(['*']);
});
