import { Deferred, isFailure } from '../actor/index.js';
import type { ChannelSave, PlayerSave } from '../storage/messages.js';
import type { KeeperContext } from './context.js';

const RETRY_DELAY = 250;
/** Each attempt at a save that is too large copies megabytes. */
const TOO_LARGE_DELAY = 2000;

type Changes = Partial<Pick<ChannelSave, 'world' | 'residents' | 'players'>>;

/** Saves that are merged into one write. It holds one world and one entry a player at most. */
class Bundle {
  readonly since = performance.now();
  readonly written = new Deferred();
  readonly players = new Map<number, PlayerSave>();
  world: string | undefined;
  residents: ChannelSave['residents'];
  tick = 0;

  add({ world, residents, players = [] }: Changes, tick: number): void {
    this.world = world ?? this.world;
    if (residents !== undefined) this.residents = residents;
    this.tick = Math.max(tick, this.tick);
    for (const player of players) {
      const data = player.data ?? this.players.get(player.account)?.data;
      this.players.set(player.account, { ...player, data });
    }
  }

  absorb({ world, residents, players, tick, written }: Bundle): void {
    this.add({ world, residents, players: [...players.values()] }, tick);
    written.resolve(this.written.promise);
  }
}

/** Writes a channel's saves in order, one at a time, and keeps trying until each is written. */
export class Saver {
  #writing: Bundle | undefined;
  #next: Bundle | undefined;
  #version = 0;
  #failing = false;
  #tooLarge = false;

  constructor(
    private readonly context: KeeperContext,
    private readonly epoch: number,
  ) {}

  get healthy(): boolean {
    return !this.#failing && this.context.storage.up;
  }

  /** For how many milliseconds the oldest save has been waiting. */
  get lag(): number {
    return this.#writing ? performance.now() - this.#writing.since : 0;
  }

  /** Resolves once all that was added so far is in the database. */
  get written(): Promise<void> {
    return (this.#next ?? this.#writing)?.written.promise ?? Promise.resolve();
  }

  add(save: Changes, tick: number = this.context.clock.tick): void {
    this.#next ??= new Bundle();
    this.#next.add(save, tick);
    if (!this.#writing) this.context.self.watch(this.#writeAll());
  }

  async #writeAll(): Promise<void> {
    for (let bundle = this.#next; bundle; bundle = this.#next) {
      this.#writing = bundle;
      this.#next = undefined;
      while (!(await this.#write(bundle))) await this.context.self.sleep(RETRY_DELAY);
      bundle.written.resolve();
      this.#tooLarge = false;
    }
    this.#writing = undefined;
  }

  async #write(bundle: Bundle): Promise<boolean> {
    const { world, residents, players, tick } = bundle;
    const { storage, channel, self, directory } = this.context;
    const save = { channel, epoch: this.epoch, version: ++this.#version, tick, world, residents };
    try {
      await storage.call({ type: 'save', save: { ...save, players: [...players.values()] } });
      this.#failing = false;
    } catch (error) {
      this.#failing = true;
      if (isFailure(error, 'too_large')) await this.#awaitSmaller(bundle, error.message);
      else if (isFailure(error, 'fenced')) {
        directory.onFenced(channel);
        self.exit();
      } else if (!isFailure(error, 'database_unavailable')) throw error;
    }
    return !this.#failing;
  }

  /** As it is, the bundle would never be written. A later world may fit, and replaces its own. */
  async #awaitSmaller(bundle: Bundle, cause: string): Promise<void> {
    const { log, self } = this.context;
    if (!this.#tooLarge) log.error({ cause }, 'The channel is too large to save');
    this.#tooLarge = true;
    await self.sleep(TOO_LARGE_DELAY);
    if (this.#next) bundle.absorb(this.#next);
    this.#next = undefined;
  }
}
