import { expect, test } from 'vitest';
import { testChannel } from '#src/testing/index';

const at = (x: number) => ({ position: { x, y: 0, z: 0 } });
const bug = new RangeError('a bug');

const game = {
  state: () => ({ count: 0, outcomes: [] }),
  playerData: () => ({ visits: 0 }),
  onJoin(channel, player) {
    if (player.name === 'mallory') channel.refuse('not_welcome');
    player.send('visit', ++player.data.visits);
  },
  onLeave: (channel, player) => channel.log.info('Left', { who: player.name }),
  onUpdate: (_channel, _player, entity) => entity.position.x < 10,
  messages: {
    count: {
      cooldown: 250,
      handle(channel) {
        channel.broadcast('counted', ++channel.state.count);
        return channel.state.count;
      },
    },
    crash: {
      handle(channel) {
        channel.state.count = -1;
        throw bug;
      },
    },
    spoil: { handle: (channel) => void channel.state.outcomes.push(new Map()) },
    nest: { handle: (_channel, _player, n) => JSON.parse('['.repeat(n) + ']'.repeat(n)) },
    quit: { handle: (_channel, player) => player.kick('Bye') },
    start: { handle: (channel, _player, n) => channel.startTask('double', n) },
  },
  tasks: {
    double: {
      run: async (n) => n * 2,
      done: (channel, { value, code }) => channel.state.outcomes.push(value ?? code),
    },
  },
};

test('a reply may be 100 levels deep, and no more', () => {
  const channel = testChannel(game);
  const ann = channel.join('ann');
  const deepest = ann.send('nest', 100);
  channel.step();
  expect(deepest.status).toBe('ok');
  ann.send('nest', 101);
  expect(() => channel.step()).toThrow('The result of nest is more than 100 levels deep');
});

test('a message is answered by the step in which it is due, and its events reach everybody', () => {
  const channel = testChannel(game);
  const [ann, bob] = [channel.join('ann'), channel.join('bob')];
  const replies = [ann.send('count'), ann.send('count'), ann.send('nonsense')];
  channel.step(3);
  expect(replies).toEqual([
    { status: 'ok', value: 1 },
    { status: 'waiting' },
    { status: 'refused', code: 'unknown_request' },
  ]);
  channel.step();
  expect([replies[1].value, channel.state.count, channel.tick]).toEqual([2, 2, 7]);
  expect(bob.events.map(({ name, data }) => `${name} ${data}`)).toEqual([
    'visit 1',
    'counted 1',
    'counted 2',
  ]);
});

test('players are refused, kicked, and come back with their data', () => {
  const channel = testChannel(game);
  expect(() => channel.join('mallory')).toThrow('not_welcome');
  const ann = channel.join('ann', { visits: 4 });
  ann.call('quit');
  channel.step();
  expect([ann.kicked, ann.present, ann.data]).toEqual([{ message: 'Bye' }, false, { visits: 5 }]);
  expect(() => ann.send('count')).toThrow('ann is not in the channel');
  expect(channel.logs).toEqual([{ level: 'info', message: 'Left', fields: { who: 'ann' } }]);
  expect(channel.join('ann')).toMatchObject({ id: ann.id, data: { visits: 6 } });
});

test('a client’s entity goes through onUpdate, and leaves with its player', () => {
  const channel = testChannel(game);
  const ann = channel.join('ann');
  const id = ann.spawn(at(1));
  for (const x of [2, 50]) {
    ann.update(id, at(x));
    channel.step();
  }
  expect([channel.entity(id).position.x, ann.refusals]).toEqual([2, ['update_refused']]);
  ann.leave();
  expect(channel.entities).toEqual([]);
});

test('a throw surfaces as the original error, and its tick is undone', () => {
  const channel = testChannel(game);
  const ann = channel.join('ann');
  ann.call('count');
  expect(() => ann.call('crash')).toThrow(expect.toSatisfy((error) => error === bug));
  expect(() => ann.call('spoil')).toThrow('state.outcomes[0]');
  expect(ann.call('count')).toBe(2);
  expect(() => testChannel({ async onTick() {} })).toThrow('onTick is async');
});

test('a task runs when the test says, takes an outcome that it is given, or is interrupted', async () => {
  const channel = testChannel(game);
  const ann = channel.join('ann');
  ann.call('start', 21);
  channel.step(5);
  expect(channel.tasks).toEqual([{ name: 'double', input: 21 }]);
  await channel.runTasks();
  ann.call('start', 1);
  channel.finishTask('double', { ok: false, code: 'timeout', message: '' });
  ann.call('start', 1);
  channel.restart();
  expect(channel.state.outcomes).toEqual([42, 'timeout', 'interrupted']);
});

test('an upgrade keeps players, state and waiting messages, and adds new fields', () => {
  const channel = testChannel(game);
  const ann = channel.join('ann');
  ann.call('count');
  const waiting = ann.send('count');
  channel.step();
  channel.restart({ ...game, state: () => ({ ...game.state(), weather: 'rain' }) });
  channel.step();
  expect(waiting.value).toBe(2);
  expect(channel.state).toEqual({ count: 2, outcomes: [], weather: 'rain' });
});

test('a task is refused while the inputs of those that run fill their share of a save', () => {
  const channel = testChannel(game);
  const ann = channel.join('ann');
  const start = () => ann.call('start', 'x'.repeat(250_000));
  for (let i = 0; i < 4; i++) start();
  expect(start).toThrow('server_busy');
  channel.finishTask('double', { ok: true, value: 0 });
  start();
  expect(channel.tasks).toHaveLength(4);
});

test('the lists of a channel are frozen, and made anew only after a change', () => {
  const seen = [];
  const onTick = ({ players, guests, entities }) => seen.push([players, guests, entities]);
  const channel = testChannel({ onTick });
  const [ann, guest] = [channel.join('ann'), channel.joinGuest()];
  ann.update(ann.spawn(at(1)), at(2));
  channel.step(2);
  const [moved, still] = seen.slice(-2);
  for (const [i, list] of still.entries()) expect(list).toBe(moved[i]);
  expect(still.every(Object.isFrozen)).toBe(true);
  expect(still).toMatchObject([[{ name: 'ann' }], [{ id: guest.id }], [at(2)]]);
  ann.leave();
  guest.leave();
  expect(seen.at(-1)).toEqual([[], [], []]);
});
