import { randomUUID } from 'node:crypto';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Connection } from './connection.js';
import type { Crowd } from './crowd.js';
import type { Database } from './database.js';
import type { FaultName, LeakName } from './game.js';
import type { Player } from './player.js';
import type { Random } from './random.js';
import { CHANNELS, type ServerProcess } from './server-process.js';
import { until } from './waiting.js';

export interface Stage {
  readonly server: ServerProcess;
  readonly crowd: Crowd;
  readonly database: Database | undefined;
  readonly random: Random;
  /** How many connections have been made, and so the number of the newest listener. */
  connections: number;
}

/** Does one harm, and throws unless it had its effect. */
export interface Injection {
  readonly name: string;
  /** Whether it is aimed at the villain's channel, and not at the whole server. */
  readonly aimed: boolean;
  run(stage: Stage, villain: Player): Promise<unknown>;
}

const CAUSES: Readonly<Record<FaultName, string>> = {
  throw: 'throw',
  rejection: 'unhandled',
  exit: 'exit',
  overflow: 'throw',
  loop: 'hang',
};
const FAULTS = Object.keys(CAUSES) as FaultName[];
const LEAKS: readonly LeakName[] = ['objects', 'Map', 'Buffers'];

export function injections({ database }: Stage): Injection[] {
  const aimed = (name: string, run: Injection['run']) => ({ name, run, aimed: true });
  const general = (name: string, run: Injection['run']) => ({ name, run, aimed: false });
  return [
    ...FAULTS.map((fault) => aimed(`${fault} in a handler`, poison(fault))),
    ...FAULTS.map((fault) => aimed(`${fault} in onTick`, mine(fault))),
    ...LEAKS.map((kind) => aimed(`leak of ${kind}`, leak(kind))),
    aimed('repeated poison', repeatPoison),
    aimed('failed channel', failAndMend),
    aimed('restart', restart),
    aimed('upgrade that does not load', badUpgrade),
    general('upgrade of all channels', upgradeAll),
    general('channel moves', move),
    general('slow readers', readSlowly),
    general('authentication crash', crashActor('authentication')),
    general('acceptor crash', crashActor('gateway', 'acceptors', 'tcp')),
    general('listener crash', crashListener),
    ...(process.platform === 'win32' ? [] : [general('suspension for 2 s', suspend)]),
    ...(database ? [general('database outage for 3 s', outage)] : []),
  ];
}

function poison(fault: FaultName): Injection['run'] {
  return ({ server }, villain) =>
    logging(server, `crash by ${CAUSES[fault]}`, async () => {
      expect('The reply', await villain.post('poison', { fault }), 'channel_crashed');
    });
}

function mine(fault: FaultName): Injection['run'] {
  return ({ server }, { connection }) => {
    const fuse = join(server.folder, `fuse-${randomUUID()}`);
    writeFileSync(fuse, '');
    const lay = () => connection.demand('mine', { fault, fuse, once: true });
    return logging(server, `crash by ${CAUSES[fault]}`, lay);
  };
}

function leak(kind: LeakName): Injection['run'] {
  return ({ server }, { connection }) =>
    logging(server, 'crash by memory', () => connection.demand('leak', { leak: kind }));
}

async function repeatPoison(stage: Stage, { channel }: Player): Promise<void> {
  const stranger = await admitStranger(stage, channel);
  for (let n = 0; n < 10; n++) stranger.send('poison', { n, fault: 'throw' });
  expect('Being kicked', (await stranger.closed)?.includes('kicked'), true);
}

async function failAndMend({ server }: Stage, { channel, connection }: Player): Promise<void> {
  const is = (wanted: string) => async () =>
    (await server.channels()).some(({ id, status }) => id === channel && status === wanted);
  const fuse = join(server.folder, `fuse-${randomUUID()}`);
  await connection.demand('mine', { fault: 'throw', fuse, once: false });
  writeFileSync(fuse, '');
  await until('the channel to fail', is('failed'));
  rmSync(fuse);
  await until('the channel to come back', is('running'));
}

function restart({ server }: Stage, { channel }: Player): Promise<void> {
  return restartChannel(server, channel, 200);
}

async function badUpgrade({ server }: Stage, { channel }: Player): Promise<void> {
  server.writeGame("throw new Error('Half written');");
  await restartChannel(server, channel, 422);
  server.writeGame();
}

async function upgradeAll({ server, crowd }: Stage): Promise<void> {
  server.version++;
  server.writeGame();
  for (const channel of CHANNELS) await restartChannel(server, channel, 200);
  for (const { connection } of crowd.watchers) {
    expect('The version', await connection.demand('version'), String(server.version));
  }
}

/** Everybody goes one channel further, so that the channels stay about as full. */
function move({ crowd }: Stage): Promise<unknown> {
  const after = (id: string) => CHANNELS[(CHANNELS.indexOf(id) + 1) % CHANNELS.length] ?? id;
  return Promise.all(crowd.travellers.map((player) => player.moveTo(after(player.channel))));
}

async function readSlowly({ crowd, random }: Stage): Promise<void> {
  const readers = random.shuffled(crowd.players.slice(CHANNELS.length)).slice(0, 10);
  for (const { connection } of readers) connection.socket.pause();
  await sleep(3000);
  for (const { connection } of readers) connection.socket.resume();
}

function crashActor(...path: string[]): Injection['run'] {
  return async (stage, { channel }) => {
    const { server } = stage;
    await logging(server, 'An actor crashed', async () => server.order({ type: 'kill', path }));
    await sleep(500);
    (await admitStranger(stage, channel)).socket.destroy();
  };
}

async function crashListener(stage: Stage, { channel }: Player): Promise<void> {
  const stranger = await admitStranger(stage, channel);
  stage.server.order({ type: 'kill', path: ['gateway', 'listeners', String(stage.connections)] });
  await stranger.closed;
}

async function suspend({ server }: Stage): Promise<void> {
  const hangs = server.timesLogged('crash by hang');
  server.child.kill('SIGSTOP');
  await sleep(2000);
  server.child.kill('SIGCONT');
  await sleep(500);
  expect('The count of hangs', server.timesLogged('crash by hang'), hangs);
}

async function outage({ server, database }: Stage, villain: Player): Promise<void> {
  const deposit = (wanted: string) => async () => (await villain.post('deposit')) === wanted;
  database?.cut();
  await sleep(1500);
  // The last commit is now all that there is of the channel's recent past.
  const refusals = Promise.all([
    villain.post('deposit'),
    villain.post('poison', { fault: 'exit' }),
  ]);
  await sleep(1500);
  database?.restore();
  expect('The replies', String(await refusals), 'database_unavailable,channel_crashed');
  await until('a durable message', deposit('ok'));
  await until('readiness', async () => (await server.admin('GET', '/readyz')).ok);
}

/** A player outside the ledger, whose connection may end. */
function admitStranger(stage: Stage, channel: string): Promise<Connection> {
  return Connection.open(stage.server.ports.tcp, `stranger-${++stage.connections}`, channel, true);
}

async function restartChannel(server: ServerProcess, id: string, status: number): Promise<void> {
  const response = await server.admin('POST', `/api/channels/${id}/restart`);
  expect(`The status of ${await response.text()}`, response.status, status);
}

async function logging(server: ServerProcess, what: string, harm: () => Promise<unknown>) {
  const before = server.timesLogged(what);
  await harm();
  await until(`the log to say "${what}"`, () => server.timesLogged(what) > before);
}

function expect(what: string, found: unknown, wanted: unknown): void {
  if (found !== wanted) throw new Error(`${what} should be ${wanted}, and is ${found}`);
}
