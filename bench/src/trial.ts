import { mkdtemp, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Fail } from './clients/client.js';
import { joinAll } from './clients/join.js';
import { type Figures, figuresBetween, type Rig, takeReading } from './figures.js';
import { Load } from './load/load.js';
import { loginStorm } from './load/storm.js';
import type { Accounts } from './servers/accounts.js';
import { Cluster } from './servers/cluster.js';
import { ServerProcess } from './servers/server-process.js';
import type { Trial } from './workloads.js';

export interface Conditions {
  readonly scratch: string;
  readonly accounts: Accounts;
  readonly core: number | undefined;
  readonly warmup: number;
  readonly seconds: number;
  /** Where to put CPU profiles: a folder and the start of a name. */
  readonly profile?: string;
}

/** Seconds that a trial may take, beyond its warm-up and its measurement. */
const PATIENCE = 180;

/** Starts a fresh server, loads it and measures it. Fails as soon as any check does. */
export async function runTrial(trial: Trial, conditions: Conditions): Promise<Figures> {
  const { scratch, accounts, core, warmup, seconds } = conditions;
  const folder = await mkdtemp(join(scratch, 'trial-'));
  await accounts.copyTo(folder);
  const cluster = trial.relays ? new Cluster(folder, core) : undefined;
  const ended = new AbortController();
  let server: ServerProcess | undefined;
  try {
    const settings = (await cluster?.start(trial.settings, trial.players)) ?? trial.settings;
    server = new ServerProcess(trial.program, settings, folder, core);
    const rig = { server, cluster };
    return await new Promise<Figures>((resolve, fail) => {
      const giveUp = (): void => fail(new Error('It took too long'));
      setTimeout(giveUp, 1000 * (warmup + seconds + PATIENCE)).unref();
      measure(trial, conditions, rig, fail, ended.signal).then(resolve, fail);
    });
  } finally {
    ended.abort();
    await server?.stop('SIGKILL');
    await cluster?.stop();
    await rm(folder, { recursive: true });
  }
}

async function measure(
  trial: Trial,
  { warmup, seconds, profile }: Conditions,
  rig: Rig,
  fail: Fail,
  signal: AbortSignal,
): Promise<Figures> {
  const { server } = rig;
  const port = await server.port;
  const clients = await joinAll(trial.client, port, trial.players, fail);
  signal.throwIfAborted();
  const load = new Load(clients, trial, fail);
  signal.addEventListener('abort', () => load.stop());
  await sleep(1000 * Math.max(1, warmup * trial.warmupShare), undefined, { signal });

  if (profile) await server.ask({ type: 'start_profile' });
  const before = await takeReading(rig, load);
  const after = await load.observe(async () => {
    if (trial.logins > 0) await loginStorm(port, trial.logins, fail);
    else await sleep(1000 * seconds, undefined, { signal });
    return takeReading(rig, load);
  });
  if (profile) await server.ask({ type: 'save_profile', prefix: profile });
  return figuresBetween(before, after, trial, load.observations);
}
