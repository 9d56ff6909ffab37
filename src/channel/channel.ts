import type { Game } from '../game/types.js';
import { CheckpointWriter, replay } from './checkpoint.js';
import { GameApi } from './game-api.js';
import type { ChannelSettings, Commit, Origin, Step } from './messages.js';
import { Referee, type Surroundings } from './referee.js';
import { SaveSchedule } from './save-schedule.js';
import { loadWorld } from './saved-world.js';
import { SnapshotEncoder } from './snapshots.js';
import { Tick } from './tick.js';
import type { World } from './world.js';

export interface ChannelOptions {
  readonly id: string;
  readonly game: Game | undefined;
  readonly origin: Origin;
  readonly paused: boolean;
  readonly settings: ChannelSettings;
  readonly surroundings: Surroundings;
}

/** One incarnation of a channel: a function from inputs to commits, with no I/O and no clock. */
export class Channel {
  readonly #world: World;
  readonly #api: GameApi;
  readonly #snapshots: SnapshotEncoder;
  readonly #saves: SaveSchedule;
  readonly #checkpoints = new CheckpointWriter();
  #firstTick = true;

  constructor(private readonly options: ChannelOptions) {
    const { id, game = {}, origin, settings, surroundings } = options;
    this.#world = origin.type === 'saved' ? loadWorld(origin) : replay(origin.journal);
    this.#saves = new SaveSchedule(this.#world, settings);
    this.#api = new GameApi(game, this.#world, id, settings.timeStep, surroundings);
    this.#snapshots = new SnapshotEncoder(this.#world, settings.viewRadius);
  }

  /** For looking at, between two steps. */
  get world(): World {
    return this.#world;
  }

  /** Runs one tick. If it throws, nothing has happened, and this object must not be used again. */
  step(step: Step): Commit {
    const world = this.#world;
    const referee = new Referee(step, world, this.options.surroundings);
    const tick = new Tick(world, referee, this.#api, this.options.paused);
    tick.run(this.#firstTick && this.options.game !== undefined);
    this.#firstTick = false;

    if (this.#checkpoints.baseIsDue || step.mustSave) this.#touchEverything();
    world.settle();
    const { outputs } = referee;
    const commit: Commit = {
      tick: step.tick,
      checkpoint: this.#checkpoints.write(world),
      outputs,
      postponed: tick.guests.postponed,
      snapshots: this.#snapshots.encode(step.tick, tick.newWatchers),
      save: this.#saves.cut(step.tick, outputs, tick.released, step.mustSave),
      entities: world.slots.size,
      unanswered: world.unanswered,
    };
    world.committed();
    return commit;
  }

  /** Catches changes made through a reference that game code kept from an earlier tick. */
  #touchEverything(): void {
    this.#world.state.touch();
    for (const member of this.#world.members.values()) member.data.touch();
  }
}
