import { setTimeout as sleep } from 'node:timers/promises';
import {
  type Client,
  ClientError,
  type ClientOptions,
  connect,
  type Entity,
  type OwnEntity,
} from '../client/node.js';
import type { Account } from './accounts.js';
import { Circle } from './circle.js';
import type { Timings } from './timings.js';

export interface BotOptions {
  readonly url: string;
  readonly encoding: ClientOptions['encoding'];
  readonly channel?: string;
  /** Updates a second. */
  readonly rate: number;
  /** The width of the square in which the bots' circles have their centres. */
  readonly spread: number;
}

/** What the bots of one run share. */
export interface Scoreboard {
  readonly logins: Timings;
  readonly latencies: Timings;
  /** By the id of the entity that runs it. */
  readonly circles: Map<string, Circle>;
  fail(code: string, detail?: string): void;
}

/** One player who logs in, runs in a circle, and times the moves of the bots that it sees. */
export class Bot {
  stage: 'joining' | 'playing' | 'failed' | 'dropped' | 'left' = 'joining';
  snapshots = 0;
  updates = 0;
  #client: Client | undefined;
  #enteredAt: number | undefined;
  #droppedAt: number | undefined;

  constructor(
    private readonly account: Account,
    private readonly options: BotOptions,
    private readonly board: Scoreboard,
  ) {}

  get traffic(): { bytesIn: number; bytesOut: number } {
    return this.#client?.stats ?? { bytesIn: 0, bytesOut: 0 };
  }

  /** For how long it has been playing. */
  get seconds(): number {
    const end = this.#droppedAt ?? performance.now();
    return (end - (this.#enteredAt ?? end)) / 1000;
  }

  /** Resolves once it plays, or has failed. */
  async join(): Promise<void> {
    const { url, encoding, channel, spread } = this.options;
    try {
      // Coming back unnoticed would hide what a load test is there to find.
      const client = await connect(url, { encoding, reconnectFor: 0 });
      this.#client = client;
      if (this.stage !== 'joining') return client.close();
      await this.#logIn(client);
      if (channel !== undefined) await client.joinChannel(channel);
      const circle = new Circle(spread);
      const body = await client.spawn({ kind: 'bot', ...circle.poseAt(performance.now()) });
      if (client.state !== 'connected') throw new ClientError('connection_lost');
      this.#play(client, body, circle);
    } catch (error) {
      if (this.stage !== 'joining') return;
      this.stage = 'failed';
      if (error instanceof ClientError) this.board.fail(error.code, error.detail);
      else this.board.fail('connection_failed', String(error));
      void this.#client?.logOut();
    }
  }

  async leave(): Promise<void> {
    this.stage = 'left';
    await this.#client?.logOut();
  }

  async #logIn(client: Client): Promise<void> {
    const { name, password } = this.account;
    let signupClosed: ClientError | undefined;
    await client.register(name, password).catch((error: ClientError) => {
      if (error.code === 'signup_closed') signupClosed = error;
      else if (error.code !== 'duplicated_user_name') throw error;
    });
    const start = performance.now();
    await client.logIn(name, password).catch((error: ClientError) => {
      throw error.code === 'password_not_matched' ? (signupClosed ?? error) : error;
    });
    this.board.logins.record(performance.now() - start);
  }

  #play(client: Client, body: OwnEntity, circle: Circle): void {
    if (this.stage !== 'joining') return;
    this.stage = 'playing';
    this.#enteredAt = performance.now();
    this.board.circles.set(body.id, circle);
    client.on('tick', () => this.snapshots++);
    client.on('entityChanged', (entity) => entity.id !== body.id && this.#observe(entity));
    client.on('updateRefused', (code) => this.board.fail(code));
    client.on('state', (_, why) => {
      if (this.stage !== 'playing') return;
      this.stage = 'dropped';
      this.#droppedAt = performance.now();
      this.board.fail(why?.reason ?? 'connection_lost', why?.message);
    });
    void this.#run(client, body, circle);
  }

  async #run(client: Client, body: OwnEntity, circle: Circle): Promise<void> {
    const interval = 1000 / this.options.rate;
    // Joins end on a tick. Without a random start, every bot would move at the same point in it.
    let due = performance.now() + interval * Math.random();
    for (;;) {
      await sleep(Math.max(0, due - performance.now()), undefined, { ref: false });
      if (this.stage !== 'playing') return;
      const now = performance.now();
      // A late timer shortens the next wait, but what a stall has missed is not sent in a burst.
      due = Math.max(due + interval, now);
      const pose = circle.poseAt(now);
      body.update(pose);
      client.flush();
      circle.noteSent(pose.position, now);
      this.updates++;
    }
  }

  #observe({ id, position }: Entity): void {
    const sentAt = position && this.board.circles.get(id)?.whenSent(position);
    if (sentAt !== undefined) this.board.latencies.record(performance.now() - sentAt);
  }
}
