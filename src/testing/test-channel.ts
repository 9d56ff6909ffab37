import { unreachable } from '../actor/index.js';
import type { Answer, Output } from '../channel/messages.js';
import { checkGame } from '../game/check.js';
import type { PlayerDataOf, StateOf } from '../game/infer.js';
import type { TaskOutcome } from '../game/types.js';
import type { Entity } from '../protocol/entity.js';
import { parseEntity } from '../protocol/entity-json.js';
import { type LogLine, Stepper } from './stepper.js';
import { SeatedGuest, type TestGuest } from './test-guest.js';
import { RefusedError, type Seat, type Table, TestPlayer } from './test-player.js';

export interface TestOptions {
  /** The channel's id. "1" by default. */
  readonly id?: string;
  /** What `channel.timeStep` says, and cooldowns are counted in. 100 by default. */
  readonly timeStep?: number;
}

/** The server's own channel, with a test for its clock, its network and its database. */
export class TestChannel<G> {
  /** What the game has written to `channel.log`. */
  readonly logs: LogLine[] = [];
  readonly #stepper: Stepper;
  readonly #table: Table;
  /** Everybody who has ever joined, by id. */
  readonly #seats = new Map<number, Seat>();
  readonly #guests = new Map<number, SeatedGuest>();
  readonly #tickets = new Map<number, (answer: Answer) => void>();
  #lastTicket = 0;
  #joinRefusal = '';

  constructor(game: G, { id = '1', timeStep = 100 }: TestOptions) {
    this.#stepper = new Stepper(checkGame(game), {
      id,
      settings: { timeStep, viewRadius: 0 },
      log: (level, message, fields) => this.logs.push({ level, message, fields }),
    });
    this.#table = {
      stepper: this.#stepper,
      step: () => this.step(),
      ticket: (onAnswer) => {
        this.#tickets.set(++this.#lastTicket, onAnswer);
        return this.#lastTicket;
      },
    };
    this.step();
  }

  get tick(): number {
    return this.#stepper.tick;
  }

  /** A copy of `channel.state`. */
  get state(): StateOf<G> {
    return JSON.parse(this.#stepper.world.state.json);
  }

  get entities(): Entity[] {
    return Array.from(this.#stepper.world.slots.values(), ({ entity }) => entity);
  }

  /** The tasks that have been started, and wait for `runTasks` or `finishTask`. */
  get tasks(): { name: string; input: unknown }[] {
    return this.#stepper.pending.map(({ name, input }) => ({ name, input: JSON.parse(input) }));
  }

  entity(id: string): Entity | undefined {
    return this.#stepper.world.slots.get(id)?.entity;
  }

  /**
   * Lets a player in, and steps. A name that has been here before has its id and its data again,
   * unless `data` is given. Throws `RefusedError` if `onJoin` refuses.
   */
  join(name: string, data?: Partial<PlayerDataOf<G>>): TestPlayer<G> {
    const known = [...this.#seats.values()].find((seat) => seat.name === name);
    if (known?.present) throw new Error(`${name} is in the channel already`);
    const seat: Seat = {
      id: known?.id ?? this.#seats.size + 1,
      name,
      events: [],
      refusals: [],
      claims: new Map(),
      present: false,
      data: data ? JSON.stringify(data) : (known?.data ?? '{}'),
    };
    this.#seats.set(seat.id, seat);
    const { inbox } = this.#stepper;
    inbox.push({ type: 'join', player: seat.id, name, data: seat.data, luggage: undefined });
    this.step();
    if (!seat.present) throw new RefusedError(this.#joinRefusal);
    return new TestPlayer(seat, this.#table);
  }

  /** Lets a guest in, and steps. Throws `RefusedError` if `onGuestJoin` refuses. */
  joinGuest(protocol = 'uninetworking'): TestGuest {
    const guest = new SeatedGuest(-1 - this.#guests.size, this.#table);
    this.#guests.set(guest.id, guest);
    this.#stepper.inbox.pushGuest({ type: 'join', guest: guest.id, protocol });
    this.step();
    if (!guest.present) throw new RefusedError(guest.refusals[0] ?? '');
    return guest;
  }

  /** If game code throws, so does this, with the same error. That tick and its inputs are undone. */
  step(ticks = 1): void {
    for (let i = 0; i < ticks; i++) {
      const { outputs, save } = this.#stepper.step();
      for (const output of outputs) this.#carryOut(output);
      for (const { account, data } of save?.players ?? []) {
        const seat = this.#seats.get(account);
        if (seat && data !== undefined) seat.data = data;
      }
    }
  }

  /** Runs the waiting tasks' `run`, and then a step, in which their `done` is called. */
  async runTasks(): Promise<void> {
    await this.#stepper.runTasks();
    this.step();
  }

  /** Gives the oldest waiting task of that name an outcome without running it, and steps. */
  finishTask(name: string, outcome: TaskOutcome): void {
    this.#stepper.finishTask(name, outcome);
    this.step();
  }

  /** Restores the channel from its last tick, as after a crash or an upgrade to `game`, and steps. */
  restart(game?: object): void {
    if (game) this.#stepper.game = checkGame(game);
    this.#stepper.restart();
    this.step();
  }

  #carryOut(output: Output): void {
    if (output.type === 'task') return;
    if (output.type === 'reply') {
      this.#tickets.get(output.ticket)?.(output.answer);
      this.#tickets.delete(output.ticket);
    } else if (output.type === 'guest') {
      this.#guests.get(output.guest)?.hear(output.news);
    } else if (output.type === 'broadcast_packet') {
      for (const guest of this.#guests.values()) guest.hear({ type: 'packet', ...output.packet });
    } else if (output.type === 'broadcast') {
      for (const { present, events } of this.#seats.values()) {
        if (present) events.push(JSON.parse(output.json));
      }
    } else {
      const seat = this.#seats.get(output.player);
      if (seat) this.#deliver(seat, output);
    }
  }

  #deliver(seat: Seat, output: Extract<Output, { player: number }>): void {
    switch (output.type) {
      case 'joined':
      case 'left':
        seat.present = output.type === 'joined';
        break;
      case 'join_refused':
        this.#joinRefusal = output.code;
        break;
      case 'event':
        if (seat.present) seat.events.push(JSON.parse(output.json));
        break;
      case 'update_refused':
        seat.refusals.push(output.code);
        break;
      case 'correction': {
        const entity = parseEntity(output.json);
        if (!('problem' in entity)) seat.claims.set(entity.id, entity);
        break;
      }
      case 'kick':
        seat.kicked = { message: output.message };
        this.#stepper.inbox.push({ type: 'leave', player: seat.id });
        break;
      case 'move':
        if (output.channel === this.#stepper.id) break;
        seat.movedTo = output.channel;
        this.#stepper.inbox.push({ type: 'leave', player: seat.id });
        break;
      default:
        unreachable(output);
    }
  }
}
