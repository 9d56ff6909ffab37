import { unreachable } from '../actor/index.js';
import { lookUp } from '../game/check.js';
import { initialPlayerData, initialState } from '../game/initial-values.js';
import type { PlayerSave } from '../storage/messages.js';
import { Actions } from './actions.js';
import type { GameApi } from './game-api.js';
import { Guests } from './guests.js';
import { forEachUpdate } from './inbox.js';
import { type Answer, INTERRUPTED, type Input, type Task } from './messages.js';
import { type Referee, Refused } from './referee.js';
import { addNewFields, shapeOf } from './state-shape.js';
import { Updates } from './updates.js';
import type { Member, World } from './world.js';

type InputOf<Type> = Extract<Input, { type: Type }>;

/** One tick's work on the world: its inputs in order, the messages that are due, then `onTick`. */
export class Tick {
  /** The last word on the data of those who left. */
  readonly released: PlayerSave[] = [];
  /** Who must be sent a full snapshot. */
  readonly newWatchers: Member[] = [];
  readonly guests: Guests;
  readonly #updates: Updates;
  readonly #actions: Actions;

  constructor(
    private readonly world: World,
    private readonly referee: Referee,
    private readonly api: GameApi,
    /** A paused channel has no game to ask, so it lets players leave and nothing else change. */
    private readonly paused: boolean,
  ) {
    api.referee = referee;
    this.guests = new Guests(world, referee, api, paused);
    this.#updates = new Updates(world, referee, api);
    this.#actions = new Actions(world, referee, api);
  }

  run(adopt: boolean): void {
    const { world, referee, api } = this;
    const { batch } = referee.step;
    const earlierTasks = this.paused ? [] : [...world.tasks.values()];
    if (adopt) this.#adopt();
    for (const task of earlierTasks) this.#finishTask(task);
    for (const input of batch.inputs) this.#apply(input);
    forEachUpdate(batch.updates, (player, bytes) => this.#update(world.members.get(player), bytes));
    for (const member of world.members.values()) {
      if (this.paused) this.#actions.refuseWaiting(member, 'channel_failed');
      else this.#actions.runDue(member);
    }
    this.guests.run(batch.guests);
    if (api.game.onTick) referee.hook('onTick', 0, () => api.game.onTick?.(api.channel));
  }

  /** Fits a world to this game: a new one is created, an old one gets the fields that it lacks. */
  #adopt(): void {
    const { world, referee, api } = this;
    const isNew = !world.shape;
    referee.hook('state', 0, () => {
      const initial = initialState(api.game);
      const shape = shapeOf(initial);
      if (isNew) world.state.value = initial;
      else addNewFields(world.state.value, initial, world.shape ?? {});
      world.shape = shape;
      world.unanswered = Object.entries(api.game.messages ?? {})
        .filter(([, { reply }]) => reply === false)
        .map(([name]) => name);
      world.markSharedChanged();
      for (const member of world.members.values()) this.#fillData(member);
    });
    if (isNew) referee.hook('onCreate', 0, () => api.game.onCreate?.(api.channel));
  }

  /** A task that the keeper does not know of was running when an earlier process ended. */
  #finishTask({ id, name, player, input }: Task): void {
    const { world, referee, api } = this;
    const outcome = referee.step.tasks.get(id) ?? INTERRUPTED;
    if (outcome === 'running') return;
    world.tasks.delete(id);
    world.markSharedChanged();
    referee.run('task', name, player, id, () =>
      lookUp(api.game.tasks, name)?.done?.(api.channel, outcome, JSON.parse(input)),
    );
  }

  #apply(input: Input): void {
    if (input.type === 'join') {
      this.#join(input);
      return;
    }
    const { world, api } = this;
    const member = world.members.get(input.player);
    if (!member) return;
    switch (input.type) {
      case 'leave':
        this.#leave(member);
        break;
      case 'watch':
        member.encoding = input.encoding;
        world.changedMembers.add(member.id);
        this.newWatchers.push(member);
        break;
      case 'register':
        this.#register(member, input);
        break;
      case 'update':
        this.#update(member, input.bytes);
        break;
      case 'action':
        if (this.paused) this.#actions.refuse(input.action, 'channel_failed');
        else this.#actions.receive(member, input.action);
        break;
      case 'move_failed':
        this.referee.hook('onMoveFailed', member.id, () =>
          api.game.onMoveFailed?.(api.channel, api.player(member), input.code),
        );
        break;
      default:
        unreachable(input);
    }
  }

  #join({ player, name, data, luggage }: InputOf<'join'>): void {
    const { world, referee, api } = this;
    const member = world.addMember(player, name, data);
    // First, so that the player is there to receive what `onJoin` sends.
    const place = referee.outputs.push({ type: 'joined', player }) - 1;
    const verdict = this.paused
      ? new Refused('channel_failed')
      : referee.hook('onJoin', player, () => {
          this.#fillData(member);
          return api.game.onJoin?.(api.channel, api.player(member));
        });
    if (verdict instanceof Refused) {
      referee.outputs[place] = { type: 'join_refused', player, code: verdict.code };
      this.#release(member);
      return;
    }
    if (!luggage) return;
    member.readyAt = luggage.readyAt;
    for (const id of luggage.registered) this.#updates.register(member, id);
    if (luggage.entities.length > 0) this.#updates.apply(member, luggage.entities);
  }

  #leave(member: Member): void {
    const { referee, api } = this;
    this.#actions.refuseWaiting(member, 'channel_changed');
    referee.hook('onLeave', member.id, () => api.game.onLeave?.(api.channel, api.player(member)));
    const luggage = {
      registered: [...member.registered.keys()],
      entities: member.slots.filter(({ owner }) => owner === 'client').map(({ entity }) => entity),
      readyAt: member.readyAt,
    };
    referee.emit({ type: 'left', player: member.id, luggage });
    this.#release(member);
  }

  #release(member: Member): void {
    member.data.touch();
    member.data.settle();
    this.released.push({ account: member.id, data: member.data.json, release: true });
    this.world.removeMember(member);
  }

  #register(member: Member, { ticket, entity }: InputOf<'register'>): void {
    const ok = this.#updates.register(member, entity);
    const answer: Answer = { ok, args: ok ? entity : 'too_many_entities' };
    this.referee.emit({ type: 'reply', ticket, answer, durable: false });
  }

  #update(member: Member | undefined, bytes: Uint8Array): void {
    if (member && !this.paused) this.#updates.receive(member, bytes);
  }

  #fillData({ data }: Member): void {
    const { game } = this.api;
    if (game.playerData) data.value = { ...initialPlayerData(game), ...data.value };
  }
}
