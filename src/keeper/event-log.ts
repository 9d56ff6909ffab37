import type { EventHistory } from './messages.js';

const MAX_EVENTS = 1000;
const MAX_CHARACTERS = 1024 * 1024;

/** Numbers a session's events, and keeps the newest for a client that resumes. */
export class EventLog implements EventHistory {
  last = 0;
  readonly recent: string[] = [];
  /** The events before these died with a node, so only the client knows how many it has had. */
  adrift = false;
  #characters = 0;

  constructor(history?: EventHistory) {
    for (const json of history?.recent ?? []) this.add(json);
    this.last = history?.last ?? 0;
  }

  /** Returns the event's number. */
  add(json: string): number {
    this.recent.push(json);
    this.#characters += json.length;
    while (this.recent.length > MAX_EVENTS || this.#characters > MAX_CHARACTERS) {
      this.#characters -= this.recent.shift()?.length ?? 0;
    }
    return ++this.last;
  }

  /** Lets the numbers of an adrift log go on from `seen`. Returns whether it was adrift. */
  anchor(seen: number): boolean {
    const { adrift } = this;
    if (adrift) this.last += seen;
    this.adrift = false;
    return adrift;
  }

  /** The events after number `seen`, or undefined if some of them are no longer kept. */
  after(seen: number): string[] | undefined {
    const count = this.last - seen;
    const kept = this.recent.length;
    return count >= 0 && count <= kept ? this.recent.slice(kept - count) : undefined;
  }
}
