import { onTestFinished } from 'vitest';
import { type DatabaseTarget, startStorage } from '#src/storage/index';

/** A started storage thread that lasts until the test ends. */
export async function runStorage(target: DatabaseTarget) {
  const storage = startStorage(target);
  onTestFinished(async () => {
    storage.stop();
    await storage.exited;
  });
  await storage.started;
  return storage;
}
