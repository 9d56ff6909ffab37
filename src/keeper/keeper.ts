import { type Behaviour, Deferred, isFailure, unreachable } from '../actor/index.js';
import type { Commit, Output } from '../channel/messages.js';
import { UPDATE } from '../protocol/envelope.js';
import { Refusal } from '../refusal.js';
import type { OpenedChannel } from '../storage/messages.js';
import type { KeeperContext } from './context.js';
import { Ledger } from './ledger.js';
import type {
  ChannelInfo,
  KeeperMessage,
  PlayerInfo,
  PlayerMessage,
  Resumption,
  ThreadEvent,
  Traveller,
} from './messages.js';
import { Moves } from './moves.js';
import { Outbox } from './outbox.js';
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
  readonly #tickets: Tickets;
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
      blame: (player) => this.#blame(player),
      statusChanged: () => this.#announceStatus(),
    });
    this.#saver = new Saver(context, epoch);
    this.#outbox = new Outbox(context);
    this.#roster = new Roster(context, this.#ledger, this.#saver, this.#outbox);
    this.#moves = new Moves(context, this.#roster, this.#saver);
    this.#tickets = new Tickets(context, this.#outbox);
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
        this.#fromPlayer(message);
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
        for (const session of this.#roster.present) {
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
        message.reply(this.#roster.evict(message.player));
        break;
      case 'evacuate':
        message.reply(this.#evacuate(message.to));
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
    await this.#roster.dismissAll('shutdown');
    this.#ledger.mustSave = true;
    await this.#lastSave.promise;
    await this.#saver.written;
  }

  dispose(): void {
    this.#ledger.close();
    this.#outbox.announceLoss();
  }

  #fromPlayer(message: PlayerMessage): void {
    const { player } = message;
    const { inbox } = this.#ledger;
    const session = this.#roster.sessions.get(player);
    if (session?.stage !== 'playing') {
      this.#fromAbsentPlayer(message);
      return;
    }
    switch (message.type) {
      case 'update':
        inbox.update(player, message.bytes);
        break;
      case 'errand': {
        const { errand, line, request } = message;
        const ticket = this.#tickets.open(line, request);
        inbox.push(
          errand.type === 'register'
            ? { type: 'register', player, ticket, entity: errand.entity }
            : { type: 'action', player, action: { ticket, name: errand.name, arg: errand.arg } },
        );
        return;
      }
      case 'resync':
        inbox.push({ type: 'watch', player, encoding: session.encoding });
        break;
      case 'detach':
        this.#roster.detach(session, message.line, message.final);
        break;
      default:
        unreachable(message);
    }
  }

  #fromAbsentPlayer(message: PlayerMessage): void {
    const moving = this.#moves.underway.get(message.player);
    if (moving) {
      if (message.type === 'update' && moving.held.at(-1)?.type === 'update') moving.held.pop();
      moving.held.push(message);
    } else if (message.type === 'errand') {
      const ticket = this.#tickets.open(message.line, message.request);
      this.#tickets.answer(ticket, { ok: false, args: 'channel_changed' });
    }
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
    for (const output of commit.outputs) this.#carryOut(output);
    this.#outbox.flush(commit.tick, commit.snapshots);
    metrics.tickTime.observe({ channel }, this.#ledger.tickTime / 1000);
    if (!attempt?.mustSave) return;
    this.#ledger.close();
    this.#lastSave.resolve();
  }

  #carryOut(output: Output): void {
    const { self, channel, metrics } = this.context;
    const { sessions } = this.#roster;
    if (output.type === 'task') {
      self.watch(this.#ledger.runTask(output.task));
      return;
    }
    if (output.type === 'reply') {
      const { ticket, answer, durable } = output;
      if (durable) this.#tickets.answerWhenSaved(ticket, answer, this.#saver.written);
      else this.#tickets.answer(ticket, answer);
      return;
    }
    if (output.type === 'broadcast') {
      for (const session of sessions.values()) if (session.inside) session.event(output.json);
      return;
    }
    const session = sessions.get(output.player);
    if (!session) return;
    switch (output.type) {
      case 'joined':
        session.inside = true;
        if (session.stage === 'arriving') session.stage = 'playing';
        session.seat(channel, this.#recovery.status);
        session.arrived.resolve();
        return;
      case 'join_refused':
        this.#roster.refuse(session, output.code);
        break;
      case 'left':
        session.inside = false;
        session.left.resolve(output.luggage);
        return;
      case 'event':
        if (session.inside) session.event(output.json);
        break;
      case 'update_refused': {
        const { code: args, entity } = output;
        metrics.countRefusal(args);
        if (session.token) session.send({ type: 'push', name: UPDATE, ok: false, args, entity });
        break;
      }
      case 'correction':
        session.push('correct_entity', output.json);
        break;
      case 'kick':
        // After the rest of this commit, which holds the reply to the message that led to it.
        queueMicrotask(() => {
          if (!session.dismissed) this.#roster.dismiss(session, 'kicked', output.message);
        });
        return;
      case 'move':
        self.watch(this.#moveForGame(session, output.channel));
        break;
      default:
        unreachable(output);
    }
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

  async #moveForGame(session: Session, to: string): Promise<void> {
    try {
      await this.#moves.move(session, to);
    } catch (error) {
      if (!isFailure(error)) throw error;
      const current = this.#roster.sessions.get(session.id);
      if (current?.stage !== 'playing') return;
      current.push('move_failed', error.code, false);
      this.#ledger.inbox.push({ type: 'move_failed', player: current.id, code: error.code });
    }
  }

  async #evacuate(to: readonly string[]): Promise<void> {
    await this.#moves.probeDatabase();
    this.#stopping = true;
    const relocate = async (session: Session): Promise<unknown> => {
      await session.arrived.promise.catch(() => {});
      return this.#moves.relocate(session, to, 'channel_stopped');
    };
    await Promise.all(this.#roster.present.map(relocate));
  }

  #blame(player: number): string | undefined {
    const session = this.#roster.sessions.get(player);
    if (this.#strikes.add(player) && session && !session.dismissed) {
      this.context.log.warn({ player: session.account.name }, 'Kicked for crashing the channel');
      this.#roster.dismiss(session, 'kicked', 'Your messages keep crashing the channel');
    }
    return session?.account.name;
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
