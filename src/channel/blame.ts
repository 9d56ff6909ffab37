import { MAX_NAME_LENGTH } from '../game/check.js';

const ACTIVITIES = ['hook', 'message', 'task', 'packet'] as const;

/**
 * The global symbol of a function that puts on the board whoever started the timer or the promise
 * that is running. Doing so for each would be slow, so the watchdog has it called in a stuck thread.
 */
export const NAME_THE_AUTHOR = 'tickwarden.nameTheAuthor';

/** One run of one piece of game code. */
export interface Suspect {
  /** Which of the thread's channels it belongs to. Unlike an epoch, it lasts through restarts. */
  readonly tenant: number;
  readonly activity: (typeof ACTIVITIES)[number];
  /** The name of the hook, the message or the task, or the packet's id. */
  readonly name: string;
  /** For which player or guest it runs, or 0 for the channel's own. */
  readonly player: number;
  /** The message's ticket, the packet's number, the task's id during its `done`, or 0. */
  readonly ticket: number;
}

/** Whether these are the same run, in whichever attempt at the tick. */
export function sameSuspect(a: Suspect, b: Suspect): boolean {
  return (
    a.ticket === b.ticket && a.player === b.player && a.name === b.name && a.activity === b.activity
  );
}

const [PROGRESS, TENANT, ACTIVITY, PLAYER, TICKET, NAME_LENGTH, NAME] = [0, 1, 2, 3, 4, 5, 6];

/**
 * What a thread is running, in memory that outlives it. The thread writes; the main thread reads
 * the suspect only once the thread is stuck or dead, so neither needs a lock.
 */
export class BlameBoard {
  readonly #cells: Float64Array;
  #name = '';

  constructor(readonly buffer = new SharedArrayBuffer(8 * (NAME + MAX_NAME_LENGTH))) {
    this.#cells = new Float64Array(buffer);
  }

  /** Changes whenever the thread gets anything done. */
  get progress(): number {
    return this.#cell(PROGRESS);
  }

  get suspect(): Suspect | undefined {
    const tenant = this.#cell(TENANT);
    const activity = ACTIVITIES[this.#cell(ACTIVITY)];
    if (tenant === 0 || !activity) return undefined;
    const name = String.fromCharCode(...this.#cells.subarray(NAME, NAME + this.#cell(NAME_LENGTH)));
    return { tenant, activity, name, player: this.#cell(PLAYER), ticket: this.#cell(TICKET) };
  }

  enter({ tenant, activity, name, player, ticket }: Suspect): void {
    const cells = this.#cells;
    if (name !== this.#name) {
      this.#name = name;
      cells[NAME_LENGTH] = name.length;
      for (let i = 0; i < name.length; i++) cells[NAME + i] = name.charCodeAt(i);
    }
    cells[ACTIVITY] = ACTIVITIES.indexOf(activity);
    cells[PLAYER] = player;
    cells[TICKET] = ticket;
    cells[TENANT] = tenant;
    cells[PROGRESS] = this.progress + 1;
  }

  leave(): void {
    this.#cells[TENANT] = 0;
    this.#cells[PROGRESS] = this.progress + 1;
  }

  #cell(index: number): number {
    return this.#cells[index] as number;
  }
}
