import fc from 'fast-check';
import { expect, test } from 'vitest';
import { replay } from '#src/channel/checkpoint';
import { entityLine } from '../support/wire-client.js';
import { stepper } from './stepper.js';

const nth = (list, n) => list[n % list.length];
const guid = (player, n) =>
  `00000000-0000-4000-8000-${String(player * 10 + (n % 3)).padStart(12, '0')}`;
const copy = (value) => JSON.parse(JSON.stringify(value));

const CHANGES = [
  (n) => ({ position: { x: n / 7, y: -n, z: 1e20 } }),
  (n) => ({ rotation: { x: 0, y: n / 3, z: 0, w: 1 } }),
  (n) => ({ kind: `kind${n}` }),
  (n) => ({ components: { Health: n % 3 ? { value: String(n) } : null } }),
  (n) => ({ visibleToAll: n % 2 === 0 }),
];

const handlers = {
  count: (channel, player, n) => {
    channel.state.counts[n] = player.id;
  },
  earn: (_, player, n) => player.data.items.push(n),
  spawn: (channel, player, n) => {
    channel.spawn({ ...nth(CHANGES, n)(n), player: n % 2 ? player : undefined });
  },
  change: (channel, _, n) => {
    const entity = nth(channel.entities, n);
    if (entity) channel.update(entity.id, nth(CHANGES, n >> 2)(n));
  },
  remove: (channel, _, n) => {
    const entity = nth(
      channel.entities.filter(({ id }) => !id.startsWith('00000000-0000')),
      n,
    );
    if (entity) channel.remove(entity.id);
  },
  slow: (channel, _, n) => channel.startTask('work', n),
};

/** A game that notes what it can see of the world at the end of each tick. */
function observedGame() {
  const game = {
    state: () => ({ counts: {}, done: [] }),
    playerData: () => ({ items: [] }),
    onUpdate: (_, __, { position }) => position.x % 5 !== 0,
    onTick({ state, entities, players }) {
      seen.world = copy({ state, entities, players });
    },
    tasks: { work: { run() {}, done: (channel, _, n) => void channel.state.done.push(n) } },
    messages: {
      ...Object.fromEntries(Object.entries(handlers).map(([name, handle]) => [name, { handle }])),
      wait: { cooldown: 300, handle: handlers.earn },
    },
  };
  const seen = { game, world: undefined };
  return seen;
}

/** What a game would see of a replayed world. */
function visible({ state, slots, members }) {
  const players = [...members.values()].map(({ id, name, data, slots }) => {
    return { id, name, data: data.value, entities: slots.map(({ entity }) => entity) };
  });
  const entities = [...slots.values()].map(({ entity }) => entity);
  return copy({ state: state.value, entities, players });
}

/** What it would not, which shows only in how the channel goes on. */
function hidden({ slots, members, tasks, lastTaskId, shape }) {
  return copy({
    slots: [...slots.values()].map(({ owner, player, visibleToAll }) => [
      owner,
      player,
      visibleToAll,
    ]),
    members: [...members.values()].map((m) => [
      [...m.registered],
      m.waiting,
      m.readyAt,
      m.encoding,
    ]),
    shared: [[...tasks], lastTaskId, shape],
  });
}

function play(channel, present: Set<number>, { what, player, n }) {
  const { inbox } = channel;
  if (!present.has(player)) {
    present.add(player);
    channel.join(player);
    for (const i of [0, 1])
      inbox.push({ type: 'register', player, ticket: 0, entity: guid(player, i) });
  } else if (what === 'leave') {
    present.delete(player);
    inbox.push({ type: 'leave', player });
  } else if (what === 'watch')
    inbox.push({ type: 'watch', player, encoding: nth(['json', 'binary', undefined], n) });
  else if (what === 'update') inbox.update(player, updateOf(entityLine(guid(player, n), n)));
  else channel.send(player, what, n);
}

function updateOf(arg: string) {
  return Buffer.from(JSON.stringify({ id: -1, request: 'update_entity_states', arg }));
}

const move = fc.record({
  what: fc.constantFrom(
    ...Object.keys(handlers),
    'change',
    'wait',
    'update',
    'update',
    'watch',
    'leave',
  ),
  player: fc.integer({ min: 1, max: 3 }),
  n: fc.nat(40),
});
const ticks = fc.array(fc.array(move, { maxLength: 6 }), { maxLength: 130, size: 'max' });

test('replaying the journal after any tick gives the world that the live channel has', () => {
  let clientEntities = 0;
  const property = fc.property(ticks, (script) => {
    const seen = observedGame();
    const channel = stepper(seen.game);
    const present = new Set<number>();
    for (const moves of script) {
      const before = new Set(present);
      // The keeper lets nobody back in during the tick in which it leaves.
      for (const each of moves) {
        if (present.has(each.player) || !before.has(each.player)) play(channel, present, each);
        if (present.has(each.player)) before.add(each.player);
      }
      channel.step({ tasks: new Map([[channel.tick % 4, 'running']]) });
      const replayed = replay(channel.journal);
      expect(visible(replayed)).toEqual(seen.world);
      expect(hidden(replayed)).toEqual(hidden(channel.world));
      clientEntities += replayed.slots.size - replayed.serverEntities;
    }
  });
  fc.assert(property, { numRuns: 40 });
  expect(clientEntities).toBeGreaterThan(0);
});
