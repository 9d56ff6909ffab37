import type { PlayerSave } from '../storage/messages.js';
import type { ChannelSettings, Output, Save } from './messages.js';
import { residentsOf } from './residents.js';
import { saveWorld } from './saved-world.js';
import type { World } from './world.js';

/** The least time between two routine saves. It leaves half of the promised second to write. */
const SAVE_INTERVAL = 500;
/** In a cluster, how stale the saved positions of players may get when nothing else changes. */
const POSITIONS_INTERVAL = 2000;

/** Decides which ticks end in a save, and cuts it. */
export class SaveSchedule {
  #savedAt = Number.NEGATIVE_INFINITY;
  /** What has happened to the players and their entities since the last save. */
  #residents: 'same' | 'moved' | 'changed' = 'same';

  constructor(
    private readonly world: World,
    private readonly settings: ChannelSettings,
  ) {}

  /** Call once a tick, before the world forgets its changes. */
  cut(
    tick: number,
    outputs: readonly Output[],
    released: readonly PlayerSave[],
    forced: boolean,
  ): Save | undefined {
    const { world } = this;
    const { savesResidents = false } = this.settings;
    if (savesResidents) this.#noteResidents();
    const urgent = (output: Output): boolean =>
      output.type === 'reply' ? output.durable : savesResidents && output.type === 'joined';
    if (!forced && released.length === 0 && !outputs.some(urgent) && !this.#isDue(tick)) {
      return undefined;
    }

    const staying = Array.from(world.unsavedMembers, ({ id, data }) => ({
      account: id,
      data: data.json,
      release: false,
    }));
    const save: Save = {
      world: world.unsaved ? saveWorld(world) : undefined,
      players: [...released, ...staying],
      residents: savesResidents ? residentsOf(world) : [],
    };
    world.unsaved = false;
    world.unsavedMembers.clear();
    this.#residents = 'same';
    this.#savedAt = tick;
    return save;
  }

  #isDue(tick: number): boolean {
    const { world, settings } = this;
    // Counted to the next tick, which would be too late.
    const wait = (tick + 1 - this.#savedAt) * settings.timeStep;
    const changed = world.unsaved || world.unsavedMembers.size > 0 || this.#residents === 'changed';
    return changed
      ? wait > SAVE_INTERVAL
      : this.#residents === 'moved' && wait > POSITIONS_INTERVAL;
  }

  #noteResidents(): void {
    const { changed, changedMembers } = this.world;
    if (
      changedMembers.size > 0 ||
      changed.some(({ removed, committed }) => removed || !committed)
    ) {
      this.#residents = 'changed';
    } else if (changed.length > 0 && this.#residents === 'same') this.#residents = 'moved';
  }
}
