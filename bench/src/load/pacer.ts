import { TICK } from '../constants.js';
import type { Walker } from './walker.js';

/**
 * Has each walker send `rate` updates a second, spread evenly over the period to the millisecond.
 * When it falls more than a tick behind it skips, which shows in the achieved rate.
 * Returns a function that stops it.
 */
export function pace(walkers: readonly Walker[], rate: number): () => void {
  const order = walkers.toSorted((a, b) => a.phase - b.phase);
  const perMillisecond = (order.length * rate) / 1000;
  const backlog = Math.ceil(perMillisecond * TICK);
  const start = performance.now();
  let turn = 0;
  const timer = setInterval(() => {
    const due = Math.floor((performance.now() - start) * perMillisecond);
    for (turn = Math.max(turn, due - backlog); turn < due; turn++) {
      order[turn % order.length]?.step();
    }
  }, 1);
  return () => clearInterval(timer);
}
