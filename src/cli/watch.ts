import { dirname } from 'node:path';
import { type FSWatcher, watch } from 'chokidar';
import { Turns, toError } from '../actor/index.js';
import type { Server } from '../create-server.js';
import { buildGame } from '../game/build.js';
import type { Logger } from '../log.js';

/** An editor's save is often several writes. */
const SETTLE_TIME = 100;

/** Restarts the channels, one after another, when a file that the game is built from changes. */
export async function watchGame(server: Server, log: Logger): Promise<FSWatcher> {
  const entry = server.config.game ?? '';
  const watcher = watch([], { ignoreInitial: true, depth: 0 });
  let sources = new Set<string>();
  let broken = false;
  let timer: NodeJS.Timeout | undefined;
  const reloads = new Turns();

  async function findSources(): Promise<void> {
    const { files } = await buildGame(entry);
    sources = new Set(files.filter((file) => !file.includes('node_modules')));
    // Adding would open it again, and keep a stopped server's process alive.
    if (watcher.closed) return;
    // Folders, because editors replace a file rather than write to it.
    watcher.add([...sources].map(dirname));
  }

  async function reload(): Promise<void> {
    try {
      await findSources();
      if (watcher.closed) return;
      for (const { id } of await server.channels()) await server.restartChannel(id);
      broken = false;
      log.info('The game was reloaded');
    } catch (error) {
      broken = true;
      log.error({ cause: toError(error).message }, 'The old code runs on');
    }
  }

  watcher.on('error', (error) => log.warn({ err: error }, 'Watching the game failed'));
  watcher.on('all', (_, file) => {
    // What mends a broken game may be a file that was never part of it.
    if (!sources.has(file) && !(broken && /\.([cm]?[jt]s|json)$/.test(file))) return;
    clearTimeout(timer);
    timer = setTimeout(() => reloads.take(reload), SETTLE_TIME).unref();
  });
  const ready = new Promise<void>((resolve) => watcher.once('ready', resolve));
  await findSources();
  await ready;
  return watcher;
}
