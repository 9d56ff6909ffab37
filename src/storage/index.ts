import { Thread } from '../actor/index.js';
import type { StorageMessage } from './messages.js';
import type { DatabaseTarget } from './target.js';

export { type DatabaseTarget, describeDatabase } from './target.js';

/** Storage has a thread of its own: SQLite blocks, and a large save takes time to encode. */
export function startStorage({ databaseUrl, dataDir }: DatabaseTarget): Thread<StorageMessage> {
  return new Thread('storage', {
    module: new URL('./worker.js', import.meta.url),
    data: { databaseUrl, dataDir },
    neverTerminate: true,
  });
}
