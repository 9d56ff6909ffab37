import { type Behaviour, Deferred, Failure, unreachable } from '../actor/index.js';
import type { Commit, Save } from '../channel/messages.js';
import { Refusal } from '../refusal.js';
import type { OpenedChannel } from '../storage/messages.js';
import type { KeeperContext } from './context.js';
import { Door } from './door.js';
import { GuestBook } from './guest-book.js';
import { Inputs } from './inputs.js';
import { Ledger } from './ledger.js';
import type { ChannelInfo, KeeperMessage, PlayerInfo, ThreadEvent } from './messages.js';
import { CHANNEL_MOVING, isAt, SURVEYS } from './messages.js';
import { Moves } from './moves.js';
import { Outbox } from './outbox.js';
import { Outputs } from './outputs.js';
import { Recovery } from './recovery.js';
import { Roster } from './roster.js';
import { Saver } from './saver.js';
import type { Session } from './session.js';
import { Strikes } from './strikes.js';
import { bequeath, inherit } from './succession.js';
import { Tickets } from './tickets.js';

/** Every process counts its epochs from 1, so an operator sees them on top of the database's. */
const EPOCHS_PER_OPENING = 1_000_000;

/**
 * A channel's supervisor and its address. It lives on the main thread and runs no game code, so it
 * outlasts every fault in the channel, together with the sessions and the last commit.
 */
export class Keeper implements Behaviour<KeeperMessage> {
  readonly #ledger: Ledger;
  readonly #recovery: Recovery;
  readonly #saver: Saver;
  readonly #outbox: Outbox;
  readonly #roster: Roster;
  readonly #moves: Moves;
  readonly #guests: GuestBook;
  readonly #door: Door;
  readonly #inputs: Inputs;
  readonly #outputs: Outputs;
  readonly #strikes = new Strikes();
  readonly #lastCommit = new Deferred();
  readonly #firstEpoch: number;
  #entities = 0;
  #residents: Save['residents'] = [];
  #evacuation: Promise<void> | undefined;
  #ending: 'stopping' | 'moving' | undefined;
  #handedOver = false;

  constructor(
    private readonly context: KeeperContext,
    opened: OpenedChannel,
  ) {
    const { origin, sessions, handedOver } = inherit(opened);
    const tenant = context.threads.newTenant(context.channel, (event) => context.self.cast(event));
    this.#ledger = new Ledger(context, tenant, origin);
    this.#recovery = new Recovery(context, tenant, this.#ledger, {
      strike: (player) => this.#strike(player),
      nameOf: (player) =>
        this.#roster.sessions.get(player)?.account.name ?? this.#guests.nameOf(player),
      statusChanged: () => this.#announceStatus(),
    });
    this.#firstEpoch = (opened.epoch - 1) * EPOCHS_PER_OPENING;
    this.#saver = new Saver(context, opened.epoch);
    this.#outbox = new Outbox(context);
    this.#roster = new Roster(context, this.#ledger, this.#saver, this.#outbox);
    this.#moves = new Moves(context, this.#ledger, this.#roster, this.#saver);
    this.#guests = new GuestBook(context, this.#ledger);
    const parts = {
      ledger: this.#ledger,
      recovery: this.#recovery,
      saver: this.#saver,
      roster: this.#roster,
      moves: this.#moves,
      guests: this.#guests,
      strikes: this.#strikes,
      tickets: new Tickets(context, this.#outbox),
    };
    this.#inputs = new Inputs(parts);
    this.#outputs = new Outputs(context, parts);
    this.#door = new Door(context, parts);
    for (const session of sessions) this.#roster.adopt(session, handedOver);
  }

  start(): Promise<void> {
    this.context.metrics.addChannel(this.context.channel);
    return this.#recovery.start();
  }

  receive(message: KeeperMessage): void {
    if (this.#ending === 'moving' && 'reply' in message && !SURVEYS.includes(message.type)) {
      message.reply(Promise.reject<never>(new Failure(CHANNEL_MOVING)));
      return;
    }
    switch (message.type) {
      case 'update':
      case 'errand':
      case 'resync':
      case 'detach':
        this.#inputs.receive(message);
        break;
      case 'packet':
      case 'guest_gone':
        this.#guests.receive(message);
        break;
      case 'tick':
        this.#ledger.step(message.tick, this.#saver.healthy);
        break;
      case 'commit':
      case 'log':
      case 'interrupted':
        this.#fromThread(message);
        break;
      case 'gateway_down':
        for (const session of [...this.#roster.present, ...this.#moves.underway.values()]) {
          const { line } = session;
          if (isAt(line, message.gateway)) this.#roster.detach(session, line, false);
        }
        this.#guests.onGatewayDown(message.gateway);
        break;
      case 'check_fence':
        this.#saver.add({});
        break;
      case 'notice':
        for (const session of this.#roster.present) session.push('notice', message.text);
        break;
      case 'admit':
        message.reply(this.#unlessEnding(() => this.#door.admit(message.traveller)));
        break;
      case 'admit_guest':
        message.reply(this.#unlessEnding(() => this.#door.admitGuest(message.visitor)));
        break;
      case 'resume':
        message.reply(this.#door.resume(message.resumption));
        break;
      case 'rejoin':
        message.reply(this.#door.rejoin(message.rejoining));
        break;
      case 'move':
        message.reply(this.#move(message.player, message.to));
        break;
      case 'dismiss':
        message.reply(this.#door.dismiss(message));
        break;
      case 'evict':
        this.#moves.underway.get(message.player)?.dismiss('replaced');
        message.reply(this.#roster.evict(message.player));
        break;
      case 'evacuate':
        this.#ending = 'stopping';
        this.#evacuation = this.#moves.evacuate(message.to);
        message.reply(this.#evacuation);
        break;
      case 'restart':
        message.reply(this.#recovery.restart().then(() => this.#describe()));
        break;
      case 'describe':
        message.reply(this.#describe());
        break;
      case 'players':
        message.reply(this.#roster.present.map((session) => this.#playerInfo(session)));
        break;
      default:
        unreachable(message);
    }
  }

  /** Leaves the players to the channel's next owner, or lets them go if it has none. */
  async drain(): Promise<void> {
    const { directory, channel } = this.context;
    await this.#evacuation;
    const handOver = directory.hasSuccessor(channel);
    this.#ending = handOver ? 'moving' : 'stopping';
    const guestsGone = this.#guests.evacuate();
    if (handOver) {
      await this.#moves.freeze();
      await this.#roster.settle();
    } else {
      for (const traveller of this.#moves.underway.values()) traveller.dismiss('shutdown');
      await this.#roster.dismissAll('shutdown');
    }
    await guestsGone;
    this.#ledger.mustSave = true;
    await this.#lastCommit.promise;
    if (handOver) {
      this.#saver.add({ residents: bequeath(this.#residents, this.#roster.sessions, true) });
    }
    await this.#saver.written;
    this.#handedOver = handOver;
  }

  dispose(): void {
    this.#ledger.close();
    this.#outbox.announceLoss(this.#handedOver);
    this.#guests.announceLoss();
    this.context.metrics.removeChannel(this.context.channel);
  }

  #unlessEnding(admit: () => Promise<void>): Promise<void> {
    return this.#ending ? Promise.reject(new Refusal('channel_not_found')) : admit();
  }

  #fromThread(event: ThreadEvent): void {
    const { clock, log } = this.context;
    const { lease } = this.#ledger;
    if (event.epoch !== lease?.epoch) return;
    switch (event.type) {
      case 'commit':
        this.#commit(event.commit);
        break;
      case 'log': {
        const text = event.fields && lease.thread.build?.mapStack(JSON.stringify(event.fields));
        log[event.level]({ game: text && JSON.parse(text) }, '%s', event.message);
        break;
      }
      case 'interrupted': {
        const retry = this.#recovery.onInterrupted(event.fault, event.threadLost);
        if (retry) this.#ledger.step(clock.tick, this.#saver.healthy);
        break;
      }
      default:
        unreachable(event);
    }
  }

  /** The moment at which a tick has happened. */
  #commit(commit: Commit): void {
    const { metrics, channel } = this.context;
    const attempt = this.#ledger.commit(commit);
    this.#recovery.onCommit();
    this.#entities = commit.entities;
    if (commit.save) this.#save(commit.save, commit.tick);
    for (const output of commit.outputs) this.#outputs.carryOut(output);
    this.#outbox.flush(commit.tick, commit.snapshots);
    metrics.tickTime.observe({ channel }, this.#ledger.tickTime / 1000);
    if (!attempt?.mustSave) return;
    this.#ledger.close();
    this.#lastCommit.resolve();
  }

  #save({ world, players, residents }: Save, tick: number): void {
    this.#residents = residents;
    const { sessions } = this.#roster;
    this.#saver.add({ world, players, residents: bequeath(residents, sessions, false) }, tick);
  }

  async #move(player: number, to: string): Promise<void> {
    const session = this.#roster.sessions.get(player);
    if (!session) throw new Refusal('channel_changed');
    await this.#moves.move(session, to);
  }

  #strike(player: number): void {
    if (!this.#strikes.add(player)) return;
    const session = this.#roster.sessions.get(player);
    if (this.#guests.dismiss(player)) {
      this.context.log.warn({ guest: player }, 'Kicked for crashing the channel');
    } else if (session && !session.dismissed) {
      this.context.log.warn({ player: session.account.name }, 'Kicked for crashing the channel');
      this.#roster.dismiss(session, 'kicked', 'Your messages keep crashing the channel');
    }
  }

  #announceStatus(): void {
    const args = JSON.stringify({ id: this.context.channel, status: this.#recovery.status });
    for (const session of this.#roster.present) {
      if (session.inside) session.push('channel_status', args);
    }
  }

  #playerInfo({ account: { id, name }, line, token, encoding }: Session): PlayerInfo {
    const protocol = token ? encoding : 'classic';
    return { id, name, channel: this.context.channel, connected: line !== undefined, protocol };
  }

  #describe(): ChannelInfo {
    const { channel, config } = this.context;
    const { lease, inbox, tickTime } = this.#ledger;
    return {
      id: channel,
      status: this.#ending ?? this.#recovery.status,
      players: this.#roster.present.length,
      guests: this.#guests.size,
      capacity: config.channelCapacity,
      entities: this.#entities,
      restarts: this.#recovery.restarts,
      epoch: this.#firstEpoch + (lease?.epoch ?? 0),
      node: config.nodeName,
      thread: lease?.thread.host.id ?? 0,
      build: this.#recovery.build?.id ?? null,
      tickTime,
      mailbox: inbox.depth,
      saveLag: this.#saver.lag,
    };
  }
}
