import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { answers, stepper } from './stepper.js';

function withPlayer(game) {
  const channel = stepper(game);
  channel.join(1);
  channel.step();
  return channel;
}

describe('cooldowns', () => {
  const stamp = (channel, _, n) => (n < 0 ? channel.refuse('wall') : [n, channel.tick]);
  const game = {
    messages: {
      step: { cooldown: 600, handle: stamp },
      turn: { cooldown: 350, handle: stamp },
      chat: { handle: stamp },
    },
  };
  const run = (channel, ticks) =>
    Array.from({ length: ticks }, () => answers(channel.step()).map(({ args }) => args)).flat();

  test('an early message runs when it is due, and those behind it keep their order', () => {
    const channel = withPlayer(game);
    channel.join(2);
    for (const [n, name] of ['step', 'turn', 'chat', 'step'].entries()) channel.send(1, name, n);
    channel.send(2, 'step', 9);
    expect(run(channel, 12)).toEqual(['[0,2]', '[9,2]', '[1,8]', '[2,8]', '[3,12]']);
  });

  test('a refused message starts no cooldown', () => {
    const channel = withPlayer(game);
    for (const n of [-1, 1]) channel.send(1, 'step', n);
    expect(run(channel, 1)).toEqual(['wall', '[1,2]']);
  });

  test('the queue is bounded, and a leave answers what is still in it', () => {
    const channel = withPlayer(game);
    for (let n = 0; n < 18; n++) channel.send(1, 'step', n);
    expect(run(channel, 1)).toEqual(['[0,2]', 'queue_full']);
    for (let n = 0; n < 497; n++) channel.send(1, 'chat', n);
    expect(run(channel, 1)).toEqual(['queue_full']);
    channel.inbox.push({ type: 'leave', player: 1 });
    expect(run(channel, 1)).toEqual(Array(512).fill('channel_changed'));
  });
});

describe('messages', () => {
  test('input that its validator rejects is answered with the path', () => {
    const input = z.object({ to: z.object({ x: z.number() }) });
    const channel = withPlayer({ messages: { walk: { input, handle: () => 1 } } });
    channel.send(1, 'walk', { to: { x: 'far' } });
    channel.send(1, 'constructor');
    expect(answers(channel.step())).toMatchObject([
      { ok: false, args: 'invalid_input', detail: expect.stringMatching(/^to\.x: /) },
      { ok: false, args: 'unknown_request' },
    ]);
  });

  test('an unanswered message stays unanswered while its channel has failed', () => {
    const { journal } = withPlayer({ messages: { wave: { reply: false, handle() {} } } });
    const paused = stepper(undefined, { type: 'journal', journal }, true);
    paused.send(1, 'wave');
    expect(answers(paused.step())).toEqual([{ ok: false, args: 'channel_failed', silent: true }]);
  });
});

describe('state', () => {
  test.each([
    [{ bag: [1, Number.NaN] }, 'state.value.bag[1] is NaN'],
    [{ seen: new Map() }, 'state.value.seen is a Map'],
    [{ owner: undefined }, 'state.value.owner is undefined'],
    [{ log: 'x'.repeat(1 << 20) }, 'most of it is in state.value.log'],
  ])('that cannot be saved as it is, is an error that names the path (%#)', (value, message) => {
    const channel = stepper({ onTick: ({ state }) => Object.assign(state, { value }) });
    expect(() => channel.step()).toThrow(message);
  });

  test('gets the fields that a newer game adds, and not those that play has removed', () => {
    const older = stepper({
      state: () => ({ round: 1, rules: { lives: 3 }, coins: { a: 1, b: 1 } }),
      onTick({ state }) {
        state.round = 7;
        delete state.coins.a;
      },
    });
    const state = () => ({
      round: 1,
      rules: { lives: 5, speed: 2 },
      coins: { a: 1, b: 1 },
      top: [],
    });
    const newer = stepper({ state }, { type: 'saved', world: older.step().save.world });
    expect(JSON.parse(newer.step().save.world).state).toEqual({
      round: 7,
      rules: { lives: 3, speed: 2 },
      coins: { b: 1 },
      top: [],
    });
  });

  test('is not shared when the game returns the same initial object each time', () => {
    const initial = { items: [] };
    const handle = ({ state }, { data }) => [state.items.push(0), data.items.push(0)];
    const game = { state: () => initial, playerData: () => initial, messages: { add: { handle } } };
    for (const channel of [withPlayer(game), withPlayer(game)]) {
      channel.send(1, 'add');
      expect(answers(channel.step())[0].args).toBe('[1,1]');
    }
  });

  test('of a player who has left cannot be changed through a reference that was kept', () => {
    const kept = [];
    const channel = withPlayer({
      onJoin: (_, player) => kept.push(player),
      messages: { rob: { handle: () => Object.assign(kept[0].data, { coins: 0 }) } },
    });
    channel.join(2);
    channel.inbox.push({ type: 'leave', player: 1 });
    channel.send(2, 'rob');
    expect(() => channel.step()).toThrow('p1 has left');
  });
});
