import { setTimeout as sleep } from 'node:timers/promises';
import { type Injection, injections, type Stage } from './injections.js';
import { type Observation, printRecoveries, printVitals } from './report.js';
import { inTime } from './waiting.js';

const VITALS_INTERVAL = 15;
/** Time for the next spare thread to load, so that each injection is measured by itself. */
const REST = 500;

/** Injects one harm after another, in shuffled rounds. The first round is always finished. */
export async function wreakHavoc(stage: Stage, seconds: number): Promise<void> {
  const all = injections(stage);
  const observations = new Map(all.map(({ name }): [string, Observation[]] => [name, []]));
  const start = performance.now();
  const elapsed = (): number => (performance.now() - start) / 1000;
  let nextVitals = 0;
  for (let round = 0; round === 0 || elapsed() < seconds; round++) {
    for (const injection of stage.random.shuffled(all)) {
      if (round > 0 && elapsed() >= seconds) break;
      if (elapsed() >= nextVitals) {
        printVitals(elapsed(), await stage.server.vitals());
        nextVitals += VITALS_INTERVAL;
      }
      const observation = await observe(stage, injection).catch((error: Error) => {
        throw new Error(`During "${injection.name}": ${error.message}`);
      });
      observations.get(injection.name)?.push(observation);
    }
  }
  printVitals(elapsed(), await stage.server.vitals());
  printRecoveries(observations);
}

async function observe(stage: Stage, { aimed, run }: Injection): Promise<Observation> {
  const { watchers } = stage.crowd;
  const villain = stage.crowd.nextVillain();
  const threads = new Map((await stage.server.channels()).map(({ id, thread }) => [id, thread]));
  for (const watcher of watchers) watcher.takeGap();
  await inTime('its effect', run(stage, villain));
  await inTime('every channel to answer', Promise.all(watchers.map((each) => each.post('note'))));
  await sleep(REST);

  const placeOf = (channel: string): keyof Observation => {
    if (!aimed || channel === villain.channel) return 'target';
    return threads.get(channel) === threads.get(villain.channel) ? 'sameThread' : 'otherThreads';
  };
  const gaps = (place: keyof Observation) =>
    watchers.filter(({ channel }) => placeOf(channel) === place).map((each) => each.takeGap());
  return {
    target: gaps('target'),
    sameThread: gaps('sameThread'),
    otherThreads: gaps('otherThreads'),
  };
}
