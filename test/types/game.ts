import { type Channel, defineGame, type Player } from 'tickwarden/game';
import { expectTypeOf } from 'vitest';
import { z } from 'zod';

// Each wrong use is marked as an expected error, so the compiler fails if it is ever accepted.

interface State {
  scores: number[];
}

const best = (channel: Channel<State>): number => Math.max(...channel.state.scores);
const crowd = (channel: Channel): number => channel.players.length;
const pay = (player: Player<{ gold: number }>): number => player.data.gold++;
const nameOf = (player: Player): string => player.name;

export default defineGame({
  onTick(channel) {
    expectTypeOf(channel.state).toEqualTypeOf<State>();
    expectTypeOf(channel.players[0].data).toEqualTypeOf<{ gold: number }>();
    channel.broadcast('scored', { points: best(channel) + crowd(channel) });
    channel.startTask('measure', { text: 'abc' });
    channel.startTask('loose');
    // @ts-expect-error: no such field
    channel.state.score = 1;
    // @ts-expect-error: no such event
    channel.broadcast('scorde', { points: 1 });
    // @ts-expect-error: the wrong data
    channel.broadcast('scored', { points: '1' });
    // @ts-expect-error: no such task
    channel.startTask('weigh');
    // @ts-expect-error: the task needs its input
    channel.startTask('measure');
  },
  state: (): State => ({ scores: [] }),
  playerData: () => ({ gold: 0 }),
  events: { scored: z.object({ points: z.number() }) },
  messages: {
    length: {
      input: z.string().transform((text) => text.length),
      handle: (_channel, _player, input) => {
        expectTypeOf(input).toEqualTypeOf<number>();
        return { input };
      },
    },
    anything: {
      handle(_channel, player, input) {
        expectTypeOf(input).toBeUnknown();
        pay(player);
        nameOf(player);
        // @ts-expect-error: no such field
        player.data.silver = 1;
      },
    },
    trusting: { handle: (_channel, _player, input: boolean) => (input ? 'yes' : undefined) },
  },
  tasks: {
    measure: {
      run: async (input: { text: string }, _signal: AbortSignal) => input.text.length,
      done(channel, outcome, input) {
        expectTypeOf(input).toEqualTypeOf<{ text: string }>();
        if (outcome.ok) channel.state.scores.push(outcome.value);
        // @ts-expect-error: it may have failed
        outcome.value;
      },
    },
    loose: {
      async run(input, signal) {
        expectTypeOf(input).toBeUnknown();
        return signal.aborted;
      },
      done: (channel, outcome) => channel.log.info(String(outcome.ok)),
    },
  },
});

defineGame({});
defineGame({
  messages: { go: { handle: (channel) => channel.startTask('only', channel.state.count++) } },
  tasks: { only: { run: (_input, signal) => signal.aborted, done: (channel) => channel.tick } },
});
// @ts-expect-error: no such hook
defineGame({ onJion() {} });
// @ts-expect-error: a cooldown is a number
defineGame({ messages: { go: { cooldown: '1s', handle() {} } } });
// @ts-expect-error: an input is a validator
defineGame({ messages: { go: { input: Number, handle() {} } } });
// @ts-expect-error: a message needs a handler
defineGame({ messages: { go: { input: z.number() } } });
