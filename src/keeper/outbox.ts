import type { Snapshots } from '../channel/messages.js';
import type { KeeperContext } from './context.js';
import type { Line, Mail } from './messages.js';

/** Gathers what a channel has to say, so that each gateway gets one message a tick. */
export class Outbox {
  readonly #mail = new Map<string, [connection: number, mail: Mail][]>();
  /** How many of the channel's players each gateway has. */
  readonly #audience = new Map<string, number>();
  #flushQueued = false;
  #lastTick = 0;

  constructor(private readonly context: KeeperContext) {}

  /** Goes out with the commit that is being handled, or else by itself in a moment. */
  send(line: Line | undefined, mail: Mail): void {
    if (!line) return;
    const waiting = this.#mail.get(line.gateway) ?? [];
    this.#mail.set(line.gateway, waiting);
    waiting.push([line.connection, mail]);
    if (this.#flushQueued) return;
    this.#flushQueued = true;
    queueMicrotask(() => {
      this.#flushQueued = false;
      this.flush(0, undefined);
    });
  }

  countLine(line: Line | undefined, change: 1 | -1): void {
    if (!line) return;
    const count = (this.#audience.get(line.gateway) ?? 0) + change;
    if (count > 0) this.#audience.set(line.gateway, count);
    else this.#audience.delete(line.gateway);
  }

  flush(tick: number, snapshots: Snapshots | undefined): void {
    const { directory, channel, node } = this.context;
    const previous = this.#lastTick;
    if (snapshots) this.#lastTick = tick;
    for (const id of new Set([...this.#mail.keys(), ...(snapshots ? this.#audience.keys() : [])])) {
      const mail = this.#mail.get(id) ?? [];
      this.#mail.delete(id);
      directory
        .gateway(id)
        ?.cast({ type: 'deliver', channel, node, mail, tick, previous, snapshots });
    }
  }

  announceLoss(handedOver: boolean): void {
    const { directory, channel, node } = this.context;
    this.flush(0, undefined);
    for (const id of this.#audience.keys()) {
      directory.gateway(id)?.cast({ type: 'channel_lost', channel, node, handedOver });
    }
  }
}
