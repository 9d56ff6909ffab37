import type { Connection } from './connection.js';
import type { Ledger } from './ledger.js';

/** The longest silence between two snapshots. */
export interface Gap {
  ms: number;
  missedTicks: number;
}

/** A player with one entity, all of whose doings go into the ledger. */
export class Player {
  /** The entities that each of its snapshots must have. None until `watch`. */
  #expected: readonly string[] = [];
  #gap: Gap = { ms: 0, missedTicks: 0 };
  #last: { time: number; tick: number } | undefined;
  #entity = '';
  #leaving = false;
  #steps = 0;

  constructor(
    readonly name: string,
    public channel: string,
    readonly connection: Connection,
    private readonly ledger: Ledger,
  ) {
    void connection.closed.then((reason) => {
      if (this.#leaving) return;
      ledger.dropped();
      console.error(`${name} was dropped: ${reason ?? 'no reason given'}`);
    });
  }

  get entity(): string {
    return this.#entity;
  }

  async spawn(): Promise<void> {
    this.#entity = await this.connection.demand('register_entity');
    this.walk();
    await new Promise<void>((resolve) => {
      this.connection.onSnapshot = (line) => line.includes(this.#entity) && resolve();
    });
  }

  /** From now on, every snapshot is checked for these entities. */
  watch(entities: readonly string[]): void {
    this.#expected = entities;
    this.connection.onSnapshot = (line, tick) => this.#check(line, tick);
  }

  walk(): void {
    const value = JSON.stringify({ x: ++this.#steps % 100, y: 0, z: 0 });
    const transform = { name: 'NetworkTransform', properties: [{ name: 'Position', value }] };
    const entity = { entity_id: this.#entity, component_states: [transform] };
    this.connection.send('update_entity_states', entity);
  }

  /** Sends a numbered message. Returns `ok` or the error code. */
  async post(message: 'note' | 'deposit' | 'poison', more: object = {}): Promise<string> {
    const n = this.ledger.sent(this.name);
    const { result, args } = await this.connection.request(message, { n, ...more });
    const code = result === 'ok' ? 'ok' : String(args);
    this.ledger.answered(this.name, n, code);
    return code;
  }

  async moveTo(channel: string): Promise<void> {
    await this.connection.demand('join_channel', channel);
    this.channel = channel;
  }

  /** The longest gap since the last call. */
  takeGap(): Gap {
    const gap = this.#gap;
    this.#gap = { ms: 0, missedTicks: 0 };
    return gap;
  }

  leave(): void {
    this.#leaving = true;
    this.connection.socket.destroy();
  }

  #check(line: Buffer, tick: number): void {
    const complete = this.#expected.every((entity) => line.includes(entity));
    this.ledger.snapshot(this.name, tick, complete);
    const time = performance.now();
    const last = this.#last ?? { time, tick };
    this.#gap.ms = Math.max(this.#gap.ms, time - last.time);
    this.#gap.missedTicks = Math.max(this.#gap.missedTicks, tick - last.tick - 1);
    this.#last = { time, tick };
  }
}
