import { existsSync, rmSync } from 'node:fs';
import { defineGame } from 'tickwarden/game';
import { z } from 'zod';
import { type Runs, recordApplied } from './ledger.js';

const FAULTS = {
  throw(): void {
    throw new Error('Thrown on purpose');
  },
  rejection(): void {
    void Promise.reject(new Error('Rejected on purpose'));
  },
  exit(): void {
    process.exit(1);
  },
  overflow(): void {
    const dive = (): number => dive() + 1;
    dive();
  },
  loop(): void {
    for (;;);
  },
};

/** Each makes a function that takes about 4 MB more whenever it is called. */
const LEAKS = {
  objects(hoard: object[] = []) {
    return (): void => {
      for (let i = 0; i < 60_000; i++) hoard.push({ i, x: i, y: i, z: i });
    };
  },
  Map(hoard = new Map<number, string>()) {
    return (): void => {
      for (let i = 0; i < 50_000; i++) hoard.set(hoard.size, `entry ${hoard.size}`);
    };
  },
  Buffers(hoard: Buffer[] = []) {
    return (): void => void hoard.push(Buffer.alloc(4_000_000, 1));
  },
};

export type FaultName = keyof typeof FAULTS;
export type LeakName = keyof typeof LEAKS;

const fault = z.enum(Object.keys(FAULTS) as FaultName[]);
const leak = z.enum(Object.keys(LEAKS) as LeakName[]);
const numbered = z.object({ n: z.number() });

/** A game that keeps books, and does wrong on request. */
export function chaosGame(version: number) {
  const leaks = new Map<string, () => void>();
  return defineGame({
    state: () => ({ mine: null as { fault: FaultName; fuse: string; once: boolean } | null }),
    playerData: () => ({ applied: [] as Runs }),
    onUpdate: () => true,
    onTick({ id, state }) {
      leaks.get(id)?.();
      const { mine } = state;
      // A crash undoes what the tick did to the state, so it takes a file to disarm a mine.
      if (!mine || !existsSync(mine.fuse)) return;
      if (mine.once) rmSync(mine.fuse);
      FAULTS[mine.fault]();
    },
    messages: {
      note: { input: numbered, handle: (_, { data }, { n }) => recordApplied(data.applied, n) },
      deposit: {
        input: numbered,
        durable: true,
        handle: (_, { data }, { n }) => recordApplied(data.applied, n),
      },
      poison: {
        input: numbered.extend({ fault }),
        handle(_, { data }, input) {
          recordApplied(data.applied, input.n);
          FAULTS[input.fault]();
        },
      },
      mine: {
        input: z.object({ fault, fuse: z.string(), once: z.boolean() }),
        handle({ state }, _, mine) {
          state.mine = mine;
        },
      },
      leak: {
        input: z.object({ leak }),
        handle: ({ id }, _, input) => void leaks.set(id, LEAKS[input.leak]()),
      },
      version: { handle: () => version },
      audit: { handle: (_, { data }) => data.applied },
    },
  });
}
