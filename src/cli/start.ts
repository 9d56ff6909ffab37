import { once } from 'node:events';
import { setFlagsFromString } from 'node:v8';
import { Command } from 'commander';
import { type Config, loadConfig } from '../config.js';
import type { Server } from '../create-server.js';
import type { Logger } from '../log.js';
import { describeDatabase } from '../storage/target.js';
import { VERSION } from '../version.js';
import { hostForUrl } from './admin-client.js';

/** npm passes on a Ctrl-C that the terminal has sent to the server as well. */
const SAME_SIGNAL_WITHIN = 1000;

/** V8's defaults suit one large heap, and a server has a dozen small ones. */
const V8_FLAGS = [
  // Loading and logins would grow the nursery to a hundred megabytes, and it would never shrink.
  '--semi-space-growth-factor=1',
  // Waking helper threads costs more than so small a nursery takes to collect.
  '--no-parallel-scavenge',
  // Each heap would otherwise gather up to three times its live size in garbage.
  '--heap-growing-percent=50',
  // V8 would take entities for long-lived, since each lasts a tick, and leave them to full collections.
  '--no-allocation-site-pretenuring',
  // The middle tier compiles the same code again in every thread. Node 20 goes without it too.
  '--no-maglev',
];

export function startCommand(): Command {
  return new Command('start')
    .description('run the server until SIGTERM or Ctrl-C')
    .option('--watch', "restart the channels whenever one of the game's files is saved")
    .action(start);
}

async function start({ watch }: { watch?: boolean }): Promise<void> {
  for (const flag of V8_FLAGS) setFlagsFromString(flag);
  const config = loadConfig();
  if (watch && !config.game) throw new Error('--watch needs a game: set GAME');
  const { createServer } = await import('../create-server.js');
  const { createLogger } = await import('../log.js');
  const log = await createLogger(config.logLevel);
  const server = createServer({ ...config, environment: false, logger: log });
  const stopped = once(server, 'stopped');
  stopOnSignal(server, log);
  await server.start();
  const watcher = watch ? await (await import('./watch.js')).watchGame(server, log) : undefined;
  greet(server, config, log);

  const [fault] = await stopped;
  await watcher?.close();
  if (fault) throw fault;
  log.info('Stopped');
}

function stopOnSignal(server: Server, log: Logger): void {
  let firstAt: number | undefined;
  const onSignal = (signal: NodeJS.Signals): void => {
    if (firstAt === undefined) {
      firstAt = performance.now();
      log.info({ signal }, 'Stopping');
      server.stop().catch(() => {}); // The `stopped` event has the fault too.
    } else if (performance.now() - firstAt > SAME_SIGNAL_WITHIN) {
      process.kill(process.pid, 'SIGKILL');
    }
  };
  process.on('SIGTERM', onSignal).on('SIGINT', onSignal);
}

function greet({ ports }: Server, config: Config, log: Logger): void {
  const host = hostForUrl(config.host);
  const database = describeDatabase(config);
  log.info({ ports, database, game: config.game }, `Tickwarden ${VERSION} is ready`);
  const [tcp, ws, http] = config.tlsCert ? ['TLS', 'wss', 'https'] : ['TCP', 'ws', 'http'];
  log.info(`Players connect to ${host}:${ports.tcp} (${tcp}) or ${ws}://${host}:${ports.http}`);
  if (ports.uninetworking) {
    log.info(`UniNetworking guests connect to ${host}:${ports.uninetworking} (TCP)`);
  }
  if (ports.unityTransport) {
    log.info(`Unity Transport guests connect to ${host}:${ports.unityTransport} (UDP or ${ws})`);
  }
  log.info(
    `The console and the admin API are at http://${hostForUrl(config.adminHost)}:${ports.admin}`,
  );
  log.info('Make an account with: npx tickwarden user add NAME');
  if (config.playground) log.info(`Try it in the playground: ${http}://${host}:${ports.http}`);
}
