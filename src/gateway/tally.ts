import { refusalLabel } from '../protocol/codes.js';

export interface Traffic {
  readonly bytesIn: number;
  readonly bytesOut: number;
  readonly refusals: ReadonlyMap<string, number>;
}

/** A gateway's counters: plain numbers, which the metrics collect when they are asked for. */
export class Tally implements Traffic {
  bytesIn = 0;
  bytesOut = 0;
  refusals = new Map<string, number>();

  refuse(code: string): void {
    const label = refusalLabel(code);
    this.refusals.set(label, (this.refusals.get(label) ?? 0) + 1);
  }

  /** What was counted since the last time. */
  take(): Traffic {
    const { bytesIn, bytesOut, refusals } = this;
    this.bytesIn = 0;
    this.bytesOut = 0;
    this.refusals = new Map();
    return { bytesIn, bytesOut, refusals };
  }
}
