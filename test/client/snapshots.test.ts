import { expect, test } from 'vitest';
import { blend } from '#src/client/blend';
import { Interpolator } from '#src/client/interpolator';
import { SnapshotDecoder } from '#src/client/snapshot-decoder';
import { ByteWriter } from '#src/protocol/bytes';
import { FRAME } from '#src/protocol/frames';
import { writePut, writeRemove } from '#src/protocol/records';

const entity = (digit: number, x = 0, rotation = undefined) => ({
  id: `00000000-0000-0000-0000-00000000000${digit}`,
  kind: '',
  position: { x, y: 0, z: 0 },
  rotation,
  components: {},
});

/** A record is a handle with the entity to put there, or alone for a removal. */
function frame(type: number, ...records) {
  const out = new ByteWriter();
  out.byte(type);
  out.varint(1);
  for (const [handle, put] of records) put ? writePut(out, handle, put) : writeRemove(out, handle);
  return out.take();
}

test('an entity that is removed and put back in one frame has changed', () => {
  const decoder = new SnapshotDecoder();
  decoder.readFrame(frame(FRAME.full, [0, entity(1)], [1, entity(2)]));
  expect(
    decoder.readFrame(frame(FRAME.delta, [0], [1], [0, entity(1, 5)], [1, entity(3)])),
  ).toEqual({
    tick: 1,
    added: [entity(3)],
    changed: [[entity(1, 5), entity(1)]],
    removed: [entity(2)],
  });
});

test('a full snapshot replaces all handles, and reports only what differs', () => {
  const decoder = new SnapshotDecoder();
  decoder.readFrame(frame(FRAME.full, [0, entity(1)], [1, entity(2)]));
  const changes = decoder.readFrame(frame(FRAME.full, [0, entity(2)]));
  expect(changes).toEqual({ tick: 1, added: [], changed: [], removed: [entity(1)] });
  expect(decoder.readFrame(frame(FRAME.delta, [1])).removed).toEqual([]);
  expect(decoder.readFrame(frame(FRAME.delta, [0])).removed).toEqual([entity(2)]);
});

/** Plays back one entity with ticks of 100 ms, two ticks late. */
function playback() {
  const interpolator = new Interpolator(2);
  let latest = entity(1);
  return {
    arrive(tick: number, now: number, x: number) {
      const before = latest;
      latest = entity(1, x);
      const changed = x === before.position.x ? [] : [[latest, before]];
      interpolator.record({ tick, added: [], changed, removed: [] }, now, 100);
    },
    at: (now: number) => interpolator.sample(latest, now, 100).position.x,
  };
}

test('movement is spaced by ticks, whenever the snapshots arrive, and stops at the last', () => {
  const { arrive, at } = playback();
  arrive(1, 100, 0);
  arrive(2, 290, 10);
  arrive(3, 300, 20);
  arrive(5, 500, 40);
  expect([350, 425, 600, 700, 9000].map(at)).toEqual([5, 12.5, 30, 40, 40]);
});

test('an entity that has stood still moves within one tick, not over the whole pause', () => {
  const { arrive, at } = playback();
  for (let tick = 1; tick <= 10; tick++) arrive(tick, tick * 100, tick === 10 ? 10 : 0);
  expect([1000, 1100, 1150, 1200].map(at)).toEqual([0, 0, 5, 10]);
});

test('a rotation turns at a steady speed, the short way round', () => {
  const turned = (degrees: number) => {
    const half = (degrees * Math.PI) / 360;
    return entity(1, 0, { x: 0, y: Math.sin(half), z: 0, w: Math.cos(half) });
  };
  const angle = ({ rotation }) => (Math.atan2(rotation.y, rotation.w) * 360) / Math.PI;
  expect(angle(blend(turned(0), turned(160), 0.25))).toBeCloseTo(40);
  expect(angle(blend(turned(0), turned(320), 0.5))).toBeCloseTo(-20);
  expect(angle(blend(turned(30), turned(30), 0.5))).toBeCloseTo(30);
});
