import { setTimeout as sleep } from 'node:timers/promises';

/**
 * Runs `ask` for many callers at once, one round at a time, with `pause` ms between rounds. Unlike
 * a cache it is never stale: a caller joins the next round, not one that has begun.
 */
export function inRounds<T>(ask: () => Promise<T>, pause: number): () => Promise<T> {
  const rest = (): Promise<void> => sleep(pause);
  let rested = Promise.resolve();
  let next: Promise<T> | undefined;
  return () => {
    if (next) return next;
    next = rested.then(() => {
      next = undefined;
      return ask();
    });
    rested = next.then(rest, rest);
    return next;
  };
}
