import assert from 'node:assert/strict';
import { test } from 'node:test';
import { testChannel } from 'tickwarden/testing';
import game from './game.js';
import { isAt, toCell } from './map.js';

test('an early step waits until 600 ms after the last', () => {
  const channel = testChannel(game, { timeStep: 100 });
  const ann = channel.join('ann');
  ann.call('walk', 'e');
  const early = ann.send('walk', 's');
  channel.step(5);
  assert.equal(early.status, 'waiting');
  channel.step();
  assert.deepEqual(early.value, { x: 2, y: 2 });
});

test('a wall refuses a step, and the mover is told where it is', () => {
  const ann = testChannel(game).join('ann');
  assert.throws(() => ann.call('walk', 'nw'), { code: 'blocked' });
  assert.deepEqual(ann.events, [{ name: 'location', data: { x: 1, y: 1 } }]);
});

test('a coin can be taken once, and grows again', () => {
  const channel = testChannel(game);
  const ann = channel.join('ann', { coins: 4 });
  ann.call('walk', 'e');
  assert.equal(ann.call('take'), 5);
  assert.throws(() => ann.call('take'), { code: 'no_coin' });
  channel.step(300);
  assert.equal(ann.call('take'), 6);
});

test('the NPC wanders, and never into a wall', () => {
  const channel = testChannel(game);
  const visited = new Set<string>();
  for (let i = 0; i < 100; i++) {
    channel.step(12);
    const [cell] = channel.entities.filter(({ kind }) => kind === 'npc').map(toCell);
    assert.ok(!isAt(cell, 'wall'));
    visited.add(`${cell.x},${cell.y}`);
  }
  assert.ok(visited.size > 1);
});

test('the portal leads to the other channel', () => {
  const ann = testChannel(game, { id: '2' }).join('ann');
  ann.call('walk', 's');
  ann.call('walk', 's');
  assert.equal(ann.movedTo, '1');
});

test('a client cannot place an entity of its own', () => {
  const ann = testChannel(game).join('ann');
  ann.spawn({ kind: 'coin', position: { x: 1, y: 0, z: 4 } });
  assert.deepEqual(ann.refusals, ['update_refused']);
  assert.equal(ann.entities.length, 1);
});
