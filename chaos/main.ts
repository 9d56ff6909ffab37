import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command, InvalidArgumentError } from 'commander';
import { Crowd } from './crowd.js';
import { Database } from './database.js';
import { Ledger } from './ledger.js';
import { Random } from './random.js';
import { printLedger } from './report.js';
import { wreakHavoc } from './run.js';
import { ServerProcess } from './server-process.js';

interface Options {
  readonly seconds: number;
  readonly players: number;
  readonly seed: string;
}

async function chaos({ seconds, players, seed }: Options): Promise<void> {
  const folder = await mkdtemp(join(tmpdir(), 'tickwarden-chaos-'));
  const database = await Database.create();
  console.log(`Chaos on Node ${process.versions.node}: ${players} players, seed ${seed}`);
  if (!database) console.log('No MySQL answers: this runs on SQLite, WITHOUT the database outage');

  const ledger = new Ledger();
  const server = new ServerProcess(folder, database?.url);
  // Two streams, so that the order of the injections does not depend on timing.
  const crowd = new Crowd(ledger, new Random(`${seed} players`));
  const stage = { server, crowd, database, random: new Random(seed), connections: players };
  const problems: string[] = [];
  const interrupted = new Promise<never>((_, reject) => {
    process.once('SIGINT', () => reject(new Error('Interrupted')));
  });
  async function play(): Promise<void> {
    await server.start();
    await crowd.enter(server.ports.tcp, players);
    await wreakHavoc(stage, seconds);
    await crowd.audit();
    printLedger(ledger);
    if (!ledger.balanced) throw new Error('The ledger does not balance');
  }
  await Promise.race([play(), interrupted]).catch((error: Error) => problems.push(error.message));

  crowd.leave();
  database?.restore();
  if (!(await server.stop())) problems.push('The server did not stop cleanly');
  await database?.drop();
  await rm(folder, { recursive: true, force: true });
  console.log(problems.length > 0 ? `\nFAILED. ${problems.join('. ')}` : '\nPassed');
  process.exit(problems.length > 0 ? 1 : 0);
}

function between(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`It takes a whole number from ${least} to ${most}.`);
  };
}

await new Command('npm run chaos --')
  .description('inject faults into a server with players in it, and check that nothing is lost')
  .option('--seconds <n>', 'how long; one round of every fault always runs', between(0, 86_400), 60)
  .option('--players <n>', 'how many players', between(16, 900), 200)
  .option('--seed <text>', 'decides the order of the faults', '1')
  .action(chaos)
  .parseAsync();
