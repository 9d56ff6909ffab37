import { type Behaviour, Deferred, unreachable } from '../actor/index.js';
import type { Commit } from '../channel/messages.js';
import { Refusal } from '../refusal.js';
import type { OpenedChannel } from '../storage/messages.js';
import type { KeeperContext } from './context.js';
import { Inputs } from './inputs.js';
import { Ledger } from './ledger.js';
import type {
  ChannelInfo,
  KeeperMessage,
  PlayerInfo,
  Resumption,
  ThreadEvent,
  Traveller,
} from './messages.js';
import { Moves } from './moves.js';
import { Outbox } from './outbox.js';
import { Outputs } from './outputs.js';
import { Recovery } from './recovery.js';
import { Roster } from './roster.js';
import { Saver } from './saver.js';
import type { Session } from './session.js';
import { Strikes } from './strikes.js';
import { Tickets } from './tickets.js';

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
  readonly #inputs: Inputs;
  readonly #outputs: Outputs;
  readonly #strikes = new Strikes();
  readonly #lastSave = new Deferred();
  #entities = 0;
  #stopping = false;

  constructor(
    private readonly context: KeeperContext,
    { epoch, world }: OpenedChannel,
  ) {
    const tenant = context.threads.newTenant(context.channel, (event) => context.self.cast(event));
    this.#ledger = new Ledger(context, tenant, { type: 'saved', world });
    this.#recovery = new Recovery(context, tenant, this.#ledger, {
      strike: (player) => this.#strike(player),
      nameOf: (player) => this.#roster.sessions.get(player)?.account.name,
      statusChanged: () => this.#announceStatus(),
    });
    this.#saver = new Saver(context, epoch);
    this.#outbox = new Outbox(context);
    this.#roster = new Roster(context, this.#ledger, this.#saver, this.#outbox);
    this.#moves = new Moves(context, this.#ledger, this.#roster, this.#saver);
    const parts = {
      ledger: this.#ledger,
      recovery: this.#recovery,
      saver: this.#saver,
      roster: this.#roster,
      moves: this.#moves,
      tickets: new Tickets(context, this.#outbox),
    };
    this.#inputs = new Inputs(parts);
    this.#outputs = new Outputs(context, parts);
  }

  start(): Promise<void> {
    return this.#recovery.start();
  }

  receive(message: KeeperMessage): void {
    switch (message.type) {
      case 'update':
      case 'errand':
      case 'resync':
      case 'detach':
        this.#inputs.receive(message);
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
          if (line?.gateway === message.gateway) this.#roster.detach(session, line, false);
        }
        break;
      case 'notice':
        for (const session of this.#roster.present) session.push('notice', message.text);
        break;
      case 'admit':
        message.reply(this.#admit(message.traveller));
        break;
      case 'resume':
        message.reply(this.#resume(message.resumption));
        break;
      case 'move':
        message.reply(this.#move(message.player, message.to));
        break;
      case 'dismiss': {
        const session = this.#session(message.player);
        if (session) this.#roster.dismiss(session, message.reason, message.message);
        message.reply(session !== undefined);
        return;
      }
      case 'evict':
        this.#moves.underway.get(message.player)?.dismiss('replaced');
        message.reply(this.#roster.evict(message.player));
        break;
      case 'evacuate':
        this.#stopping = true;
        message.reply(this.#moves.evacuate(message.to));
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

  async drain(): Promise<void> {
    this.#stopping = true;
    for (const traveller of this.#moves.underway.values()) traveller.dismiss('shutdown');
    await this.#roster.dismissAll('shutdown');
    this.#ledger.mustSave = true;
    await this.#lastSave.promise;
    await this.#saver.written;
  }

  dispose(): void {
    this.#ledger.close();
    this.#outbox.announceLoss();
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
        return;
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
    if (commit.save) this.#saver.add(commit.save, commit.tick);
    for (const output of commit.outputs) this.#outputs.carryOut(output);
    this.#outbox.flush(commit.tick, commit.snapshots);
    metrics.tickTime.observe({ channel }, this.#ledger.tickTime / 1000);
    if (!attempt?.mustSave) return;
    this.#ledger.close();
    this.#lastSave.resolve();
  }

  async #admit(traveller: Traveller): Promise<void> {
    const { players, capacity, status } = this.#describe();
    if (status === 'stopping') throw new Refusal('channel_not_found');
    if (this.#strikes.isOut(traveller.account.id)) throw new Refusal('quarantined');
    if (status === 'failed') throw new Refusal('channel_failed');
    // One who comes back from a refused move has its place still.
    if (players >= capacity && !this.#moves.underway.has(traveller.account.id)) {
      throw new Refusal('channel_full');
    }
    await this.#roster.admit(traveller);
  }

  async #resume(resumption: Resumption): Promise<boolean> {
    const { token, lastEvent } = resumption;
    const moving = this.#moves.underway.get(Number.parseInt(token, 10));
    if (moving?.hasToken(token)) throw new Refusal('server_busy');
    const session = this.#roster.resume(resumption);
    session?.seat(this.context.channel, this.#recovery.status, lastEvent);
    return session !== undefined;
  }

  async #move(player: number, to: string): Promise<void> {
    const session = this.#roster.sessions.get(player);
    if (!session) throw new Refusal('channel_changed');
    await this.#moves.move(session, to);
  }

  #strike(player: number): void {
    const session = this.#roster.sessions.get(player);
    if (this.#strikes.add(player) && session && !session.dismissed) {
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

  #session(player: number): Session | undefined {
    const session = this.#roster.sessions.get(player) ?? this.#moves.underway.get(player);
    return session?.dismissed ? undefined : session;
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
      status: this.#stopping ? 'stopping' : this.#recovery.status,
      players: this.#roster.present.length,
      capacity: config.channelCapacity,
      entities: this.#entities,
      restarts: this.#recovery.restarts,
      epoch: lease?.epoch ?? 0,
      node: config.nodeName,
      thread: lease?.thread.host.id ?? 0,
      build: this.#recovery.build?.id ?? null,
      tickTime,
      mailbox: inbox.depth,
      saveLag: this.#saver.lag,
    };
  }
}
