import { setTimeout as sleep } from 'node:timers/promises';

const PATIENCE = 60_000;
const POLL_INTERVAL = 50;

/** Every wait of the run goes through here, so that the run always ends. */
export async function inTime<T>(what: string, work: Promise<T>): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new Error(`Waited ${PATIENCE} ms for ${what}`)), PATIENCE);
  });
  return Promise.race([work, late]).finally(() => clearTimeout(timer));
}

export async function until(what: string, check: () => boolean | Promise<boolean>): Promise<void> {
  const deadline = performance.now() + PATIENCE;
  while (!(await inTime(what, Promise.resolve(check())))) {
    if (performance.now() > deadline) throw new Error(`Waited ${PATIENCE} ms for ${what}`);
    await sleep(POLL_INTERVAL);
  }
}
