import assert from 'node:assert/strict';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { anywhere, histories, play } from './histories.js';
import { assertClose, at, Table } from './table.js';

test('any history decodes to the state of the server, in both encodings and at any distance', () => {
  const property = fc.property(histories(anywhere), (history) => {
    const table = new Table();
    table.join(8, 'binary');
    table.join(9, 'json');
    play(table, history, () => {
      for (const { encoding, seen } of table.players.values()) {
        if (!encoding) continue;
        assert.equal(seen.length, table.truth.length);
        for (const [i, entity] of seen.entries()) assertClose(entity, table.truth[i]);
      }
    });
  });
  fc.assert(property, { numRuns: 60 });
});

test.each([0, -1e7, 9.9e11])('steps too small to send still add up, %d m out', (start) => {
  const table = new Table();
  const veteran = table.join(1);
  const { id } = table.run((channel) => channel.spawn({ position: at(start) }));
  for (let i = 1; i <= 2000; i++) {
    const rotation = { x: 0, y: Math.sin(i / 1500), z: 0, w: Math.cos(i / 1500) };
    const position = at(start + i * 0.0037, i * 0.0151);
    table.run((channel) => channel.update(id, { position, rotation }));
    assertClose(veteran.seen[0], table.truth[0]);
  }
  const newcomer = table.join(2);
  table.tick();
  expect(veteran.reader.fulls).toBe(1);
  expect(veteran.seen).toEqual(newcomer.seen);
});

test('a delta holds only what changed', () => {
  const table = new Table();
  const player = table.join(1);
  const components = { Story: { text: 'x'.repeat(1000), page: '1' } };
  const { id } = table.run((channel) => channel.spawn({ position: at(0), components }));
  const recordsAfter = (change: object) => {
    table.run((channel) => channel.update(id, change));
    return Buffer.from(player.frame.subarray(6)).toString('latin1');
  };
  expect(recordsAfter({})).toBe('');
  expect(recordsAfter({ position: at(0.004) })).toBe('');
  expect(recordsAfter({ position: at(0.5) })).toBe('\x00\x01\x64');
  expect(recordsAfter({ components: { Story: { page: '2' } } })).toBe(
    '\x00\x82\x01\x05Story\x01\x04page\x012',
  );
});

test('a full snapshot goes to a new watcher alone, and to everyone after a restore', () => {
  const table = new Table();
  const players = [table.join(1), table.join(2)];
  const typesOfNextTick = () => table.tick() && players.map(({ frame }) => frame[4]);
  expect(typesOfNextTick()).toEqual([1, 1]);
  expect(typesOfNextTick()).toEqual([2, 2]);
  table.watch(2, 'binary');
  expect(typesOfNextTick()).toEqual([2, 1]);
  table.restore();
  expect(typesOfNextTick()).toEqual([1, 1]);
});
