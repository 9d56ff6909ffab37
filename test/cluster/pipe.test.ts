import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Pipe } from '#src/cluster/pipe';

/** One end. `sent` and `got` have a list for each generation that it has been through. */
function createEnd() {
  const end = { wire: [], sent: [[]], got: [[]], count: 0 };
  end.pipe = new Pipe({
    transmit: (packet) => end.wire.push(packet),
    onPayload: ([number]) => end.got.at(-1).push(number),
    onReset() {
      end.sent.push([]);
      end.got.push([]);
    },
  });
  return end;
}

/** Plays the steps, and then lets the link work for a while. */
function play(steps) {
  const ends = [createEnd(), createEnd()];
  for (const [step, side] of steps) {
    const [near, far] = [ends[side], ends[1 - side]];
    if (step === 'send') {
      near.sent.at(-1).push(++near.count);
      near.pipe.send(Uint8Array.of(near.count));
    }
    if (step === 'round') near.pipe.round(true);
    if (step === 'reset') near.pipe.reset();
    if (step === 'lose') near.wire.shift();
    if (step === 'overtake') near.wire.reverse();
    if (step === 'repeat' && near.wire[0]) far.pipe.receive(near.wire[0]);
    if (step === 'deliver' && near.wire[0]) far.pipe.receive(near.wire.shift());
  }
  for (const end of ends) end.wire.length = 0;
  for (let turn = 0; turn < 40; turn++) {
    const [near, far] = [ends[turn % 2], ends[1 - (turn % 2)]];
    near.pipe.round(true);
    for (const packet of near.wire.splice(0)) far.pipe.receive(packet);
  }
  return ends;
}

const LOSSY = ['send', 'send', 'deliver', 'deliver', 'round', 'lose', 'repeat', 'overtake'];
const histories = (steps: string[]) =>
  fc.array(fc.tuple(fc.constantFrom(...steps), fc.nat(1)), { maxLength: 150, size: 'max' });

it('delivers everything once and in order, whatever is lost, repeated or overtaken', () => {
  fc.assert(
    fc.property(histories(LOSSY), (steps) => {
      const [a, b] = play(steps);
      expect([a.got, b.got]).toEqual([b.sent, a.sent]);
    }),
  );
});

it('never skips or repeats a payload without telling both ends of a reset', () => {
  fc.assert(
    fc.property(histories([...LOSSY, ...LOSSY, 'reset']), (steps) => {
      const ends = play(steps);
      for (const [near, far] of [ends, ends.toReversed()]) {
        expect(near.got.at(-1)).toEqual(far.sent.at(-1));
        expect(near.got.length > 1).toBe(far.got.length > 1);
        for (const got of near.got.filter(({ length }) => length > 0)) {
          expect(far.sent.map((sent) => sent.slice(0, got.length))).toContainEqual(got);
        }
      }
    }),
  );
});

it('tells an end that has nothing to send of a reset whose first notice was lost', () => {
  const [, quiet] = play([
    ['reset', 0],
    ['round', 0],
    ['lose', 0],
  ]);
  expect(quiet.got).toHaveLength(2);
});

it('gives up on an end that leaves 32 MB unacknowledged', () => {
  const { pipe, sent } = createEnd();
  const megabyte = new Uint8Array(2 ** 20);
  for (let count = 0; count < 32; count++) pipe.send(megabyte);
  expect(sent).toHaveLength(1);
  pipe.send(megabyte);
  expect(sent).toHaveLength(2);
});
