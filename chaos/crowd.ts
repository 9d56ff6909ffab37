import { Connection } from './connection.js';
import type { Ledger } from './ledger.js';
import { Player } from './player.js';
import type { Random } from './random.js';
import { CHANNELS, TIME_STEP } from './server-process.js';
import { inTime } from './waiting.js';

const LOGINS_AT_ONCE = 20;
/** Chances per player and tick. */
const [NOTE, DEPOSIT] = [0.2, 0.02];

/** The players: half classic and half `hello`, each moving every tick and sending messages. */
export class Crowd {
  readonly players: Player[] = [];
  #playing: NodeJS.Timeout | undefined;
  #turn = 0;

  constructor(
    private readonly ledger: Ledger,
    private readonly random: Random,
  ) {}

  /** One in each channel, which only plays, checks every resident's entity and times the gaps. */
  get watchers(): Player[] {
    return this.players.slice(0, CHANNELS.length);
  }

  /** The last quarter are those who change channels. */
  get travellers(): Player[] {
    return this.players.slice(Math.ceil(this.players.length * 0.75));
  }

  async enter(port: number, count: number): Promise<void> {
    const enterOne = async (index: number): Promise<void> => {
      const name = `player-${index}`;
      const channel = CHANNELS[index % CHANNELS.length] ?? '';
      const hello = (index + Math.floor(index / CHANNELS.length)) % 2 === 0;
      const connection = await Connection.open(port, name, channel, hello);
      const player = new Player(name, channel, connection, this.ledger);
      this.players[index] = player;
      await player.spawn();
    };
    for (let first = 0; first < count; first += LOGINS_AT_ONCE) {
      const length = Math.min(LOGINS_AT_ONCE, count - first);
      await inTime('logins', Promise.all(Array.from({ length }, (_, i) => enterOne(first + i))));
    }
    // A round trip each, so that no snapshot from before the last arrival is still on its way.
    await inTime('a first message', Promise.all(this.players.map((each) => each.post('note'))));
    const residents = this.players.slice(0, -this.travellers.length);
    for (const player of this.players) player.watch([player.entity]);
    for (const watcher of this.watchers) {
      const neighbours = residents.filter(({ channel }) => channel === watcher.channel);
      watcher.watch(neighbours.map(({ entity }) => entity));
    }
    this.#playing = setInterval(() => this.#play(), TIME_STEP);
  }

  /** Players take turns at doing harm, so that none collects enough strikes to be kicked. */
  nextVillain(): Player {
    const villains = this.players.slice(CHANNELS.length);
    return villains[this.#turn++ % villains.length] as Player;
  }

  /** Stops playing, and holds each player's replies against the game's books. */
  async audit(): Promise<void> {
    clearInterval(this.#playing);
    const auditOne = async ({ name, connection }: Player): Promise<void> => {
      if (connection.socket.destroyed) return; // It is in the ledger as dropped.
      this.ledger.audit(name, JSON.parse(await connection.demand('audit')));
    };
    await inTime('the audit', Promise.all(this.players.map(auditOne)));
  }

  leave(): void {
    clearInterval(this.#playing);
    for (const player of this.players) player?.leave();
  }

  #play(): void {
    for (const player of this.players) {
      player.walk();
      const roll = this.random.next();
      if (roll < NOTE + DEPOSIT) void player.post(roll < DEPOSIT ? 'deposit' : 'note');
    }
  }
}
