import { expect, it } from 'vitest';
import { Outflow } from '#src/gateway/outflow';
import { FRAME } from '#src/protocol/frames';

const LINE = Buffer.from('{"args":"","request":"replicate_entity_states"}\r\n');
const FULL = Buffer.of(1, 0, 0, 0, FRAME.full);
const DELTA = Buffer.of(1, 0, 0, 0, FRAME.delta);

function createOutflow(encoding: string) {
  const written = [];
  const connection = { buffered: 0, send: (frames) => written.push(...frames) };
  const out = Object.assign(new Outflow(connection, { tick: 0 }, { bytesOut: 0 }), { encoding });
  /** Offers a snapshot. Tells whether it was written, and whether a full one was asked for. */
  return (tick: number, frame: Buffer) => {
    const asked = out.snapshot(tick, tick - 1, frame);
    out.flush();
    return { written: written.splice(0).length > 0, asked };
  };
}

it.each([
  ['json', FULL, LINE],
  ['json', DELTA, LINE],
  ['binary', LINE, FULL],
])("a resume in %s skips a tick that still has the old connection's encoding", (to, old, own) => {
  const offer = createOutflow(to);
  expect([offer(1, old).written, offer(2, own).written]).toEqual([false, true]);
});

it('after a lost snapshot it writes no delta, and asks until a full one comes', () => {
  const offer = createOutflow('binary');
  expect([offer(1, FULL).written, offer(2, DELTA).written]).toEqual([true, true]);
  const afterGap = [4, 5, 6, 7, 8, 9, 10].map((tick) => offer(tick, DELTA));
  expect(afterGap.filter(({ written }) => written)).toEqual([]);
  expect(afterGap.map(({ asked }) => Number(asked))).toEqual([1, 0, 0, 0, 0, 0, 1]);
  expect([offer(11, FULL).written, offer(12, DELTA).written]).toEqual([true, true]);
});
