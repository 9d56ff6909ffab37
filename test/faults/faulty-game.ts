import { expect } from 'vitest';
import { startServer, writeGame } from '../support/server.js';
import { positions } from '../support/wire-client.js';

/**
 * A game that does wrong on request. `arm` makes a hook commit a fault: for one player or all, and
 * always or once. `once` is marked in a file, because a crash takes the game's own memory with it.
 */
export const FAULTY_GAME = `import { existsSync, writeFileSync } from 'node:fs';
const hoard = [];
const map = new Map();
const dive = () => dive() + 1;
const faults = {
  throw() { throw new Error('on purpose'); },
  reject() { Promise.reject(new Error('on purpose')); },
  exit() { process.exit(3); },
  overflow() { dive(); },
  loop() { for (;;); },
  objects() { for (let i = 0; i < 50_000; i++) hoard.push({ i, more: [i] }); },
  map() { for (let i = 0; i < 50_000; i++) map.set(map.size, 'entry ' + i); },
  buffers() { hoard.push(Buffer.alloc(4_000_000)); },
};
function hook(name, channel, player) {
  const { hook, fault, only, once } = channel.state.armed ?? {};
  if (hook !== name || (only && only !== player.name) || (once && existsSync(once))) return;
  if (once) writeFileSync(once, '');
  faults[fault]();
}
export default {
  state: () => ({ count: 0, armed: null, outcomes: [] }),
  onJoin(channel, player) { hook('onJoin', channel, player); },
  onLeave(channel, player) { hook('onLeave', channel, player); },
  onUpdate(channel, player) { hook('onUpdate', channel, player); },
  onMoveFailed(channel, player) { hook('onMoveFailed', channel, player); },
  onTick(channel) { hook('onTick', channel); if (channel.state.mine && existsSync(channel.state.mine)) faults[channel.state.fault](); },
  tasks: {
    now: { run(fault) { faults[fault](); }, done: (channel, outcome) => void channel.state.outcomes.push(outcome.code) },
    later: { async run(fault) { await new Promise(setImmediate); faults[fault](); }, done: (channel, outcome) => void channel.state.outcomes.push(outcome.code) },
  },
  messages: {
    count: { handle: (channel) => ++channel.state.count },
    state: { handle: (channel) => channel.state },
    arm: { handle(channel, _, armed) { channel.state.armed = armed; } },
    mine: { handle(channel, _, { file, fault }) { Object.assign(channel.state, { mine: file, fault }); } },
    now: { handle(channel, _, { fault }) { channel.state.count = -100; faults[fault](); } },
    promise: { handle(channel, _, { fault }) { channel.state.count = -100; Promise.resolve().then(faults[fault]); } },
    timer: { handle(_, __, { fault }) { setTimeout(faults[fault], 100); } },
    interval: { handle(_, __, { fault }) { setInterval(faults[fault], 5); } },
    trap: { handle(_, __, { file }) { setInterval(() => existsSync(file) && faults.throw(), 5); } },
    task: { handle(channel, _, { task, fault }) { channel.startTask(task, fault); } },
    wander: { handle: (_, player) => player.moveTo('nowhere') },
  },
};`;

/** What the log calls each fault when it happens inside a tick. */
export const CAUSES = {
  throw: 'throw',
  reject: 'unhandled',
  exit: 'exit',
  overflow: 'throw',
  loop: 'hang',
};

export const isCrash = (entry) => entry.msg === 'The channel crashed';

/** Matches a stack that points at the line of the game on which `text` stands. */
export function atLineOf(text: string) {
  const line = FAULTY_GAME.split('\n').findIndex((each) => each.includes(text)) + 1;
  return expect.stringContaining(`game.ts:${line}:`);
}

/** The faulty game, with a classic player who only looks on. */
export async function startFaultyServer(options = {}) {
  const game = await writeGame(FAULTY_GAME);
  const started = await startServer({ game, hangTimeout: 500, channelMemoryMb: 48, ...options });
  const witness = await started.join('witness');
  const entity = await witness.spawn(1, 2, 3);
  const since = witness.snapshots.length;
  let reported = 0;
  return {
    ...started,
    game,
    witness,
    crashes: () => started.logs.filter(isCrash),
    /** The oldest crash that has not been asked for yet. */
    nextCrash() {
      const index = reported++;
      return started.logEntry((entry) => entry === started.logs.filter(isCrash)[index]);
    },
    channel: async (id = '1') => (await started.server.channels()).find((each) => each.id === id),
    async expectUnharmed() {
      await expectUnbroken(witness, entity, since);
    },
  };
}

/** Snapshots still come, each since `since` had the entity, and their time stamps rose. */
export async function expectUnbroken(client, entity: string, since: number) {
  await client.ticks(2);
  const snapshots = client.snapshots.slice(since);
  const stamps = snapshots.map(({ time_stamp }) => time_stamp);
  expect(stamps).toEqual([...new Set(stamps)].sort((a, b) => a - b));
  expect(snapshots.filter((snapshot) => !positions(snapshot)[entity])).toEqual([]);
}
