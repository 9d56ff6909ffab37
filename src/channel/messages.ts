import type { Call } from '../actor/index.js';
import type { Data, Log, TaskOutcome } from '../game/types.js';
import type { Entity } from '../protocol/entity.js';
import type { Encoding } from '../protocol/envelope.js';
import type { Packet } from '../protocol/packet.js';
import type { PlayerSave } from '../storage/messages.js';
import type { Suspect } from './blame.js';
import type { Checkpoint } from './checkpoint.js';
import type { Resident } from './residents.js';

// What a channel and its keeper say to each other. `player` is always an account's id, and a
// `ticket` pairs a request with its reply.

/** What a player takes along to another channel. */
export interface Luggage {
  readonly registered: readonly string[];
  readonly entities: readonly Entity[];
  readonly readyAt: number;
}

export interface Action {
  readonly ticket: number;
  readonly name: string;
  readonly arg: string | null;
}

export type Input =
  | { type: 'join'; player: number; name: string; data: string; luggage: Luggage | undefined }
  | { type: 'leave'; player: number }
  /** Starts the player's snapshots, with a full one. Without an encoding, stops them. */
  | { type: 'watch'; player: number; encoding: Encoding | undefined }
  | { type: 'register'; player: number; ticket: number; entity: string }
  | { type: 'update'; player: number; bytes: Uint8Array }
  | { type: 'action'; player: number; action: Action }
  | { type: 'move_failed'; player: number; code: string };

/** `guest` is a guest's id, which is negative, and `seq` numbers its packets from 1. */
export type GuestInput =
  | { type: 'join'; guest: number; protocol: string }
  | ({ type: 'packet'; guest: number; seq: number } & Packet)
  /** It leaves once its packets have run. */
  | { type: 'leave'; guest: number }
  /** It leaves, and its packets are dropped. */
  | { type: 'expel'; guest: number };

/** One tick's inputs: `inputs` in order, each player's newest update, then `guests` in order. */
export interface Batch {
  readonly inputs: readonly Input[];
  readonly updates: Uint8Array;
  readonly guests: readonly GuestInput[];
}

export interface Answer {
  readonly ok: boolean;
  readonly args: string | null;
  readonly detail?: string;
  /** The message is declared as unanswered. */
  readonly silent?: boolean;
}

export interface Task {
  readonly id: number;
  readonly name: string;
  /** JSON. */
  readonly input: string;
  /** Whose input started it, or 0. */
  readonly player: number;
}

/** What a tick has to say about one guest. */
export type GuestNews =
  | { type: 'joined' }
  | { type: 'join_refused'; code: string }
  | ({ type: 'packet' } & Packet)
  /** Its packets up to this one have had their turn. */
  | { type: 'handled'; seq: number }
  | { type: 'refused'; code: string }
  | { type: 'close' }
  | { type: 'left' };

export type Output =
  | { type: 'joined'; player: number }
  | { type: 'join_refused'; player: number; code: string }
  | { type: 'left'; player: number; luggage: Luggage }
  | { type: 'reply'; ticket: number; answer: Answer; durable: boolean }
  | { type: 'event'; player: number; json: string }
  | { type: 'broadcast'; json: string }
  | { type: 'update_refused'; player: number; code: string; entity: string | undefined }
  | { type: 'correction'; player: number; entity: string; json: string }
  | { type: 'kick'; player: number; message: string | undefined }
  | { type: 'move'; player: number; channel: string }
  | { type: 'guest'; guest: number; news: GuestNews }
  | { type: 'broadcast_packet'; packet: Packet }
  | { type: 'task'; task: Task };

/** Every player's snapshot of one tick, ready for the wire. Equal snapshots share their bytes. */
export interface Snapshots {
  readonly bytes: Uint8Array;
  /** For each player, three numbers: its id, and where its snapshot starts and ends. */
  readonly routes: Float64Array;
}

/** What has changed since the last save, cut at the end of a tick. */
export interface Save {
  readonly world: string | undefined;
  readonly players: readonly PlayerSave[];
  /** Empty, except in a cluster. */
  readonly residents: readonly Resident[];
}

/** All that a tick did. None of it is visible until the keeper has this. */
export interface Commit {
  readonly tick: number;
  readonly checkpoint: Checkpoint | undefined;
  readonly outputs: readonly Output[];
  /** Inputs that the tick did not get to. They go first in the next. */
  readonly postponed: readonly GuestInput[];
  readonly snapshots: Snapshots;
  readonly save: Save | undefined;
  readonly entities: number;
  /** The game's messages that get no reply. */
  readonly unanswered: readonly string[];
}

/** What a channel starts from: the database's copy, or the checkpoints of its commits. */
export type Origin =
  | {
      readonly type: 'saved';
      readonly world: string | null;
      readonly residents?: [Resident, data: string][];
    }
  | { readonly type: 'journal'; readonly journal: readonly Checkpoint[] };

export interface Step {
  readonly tick: number;
  readonly batch: Batch;
  /** The tasks that are running, and the outcomes that the game has not had yet, by task id. */
  readonly tasks: ReadonlyMap<number, TaskOutcome | 'running'>;
  /** What crashed earlier attempts at this tick, and must not run again. */
  readonly skip: readonly Suspect[];
  /** Check the state after every piece of game code, to find the one that spoils it. */
  readonly careful: boolean;
  /** Whether the database is up, so that durable messages can be taken. */
  readonly canSave: boolean;
  /** Save now, however recent the last save is. */
  readonly mustSave: boolean;
}

export interface ChannelSettings {
  readonly timeStep: number;
  readonly viewRadius: number;
  /** Whether saves hold the players too, for another node to carry on with. */
  readonly savesResidents?: boolean;
}

export const FAULT_CAUSES = [
  'throw',
  'invalid_state',
  'unhandled',
  'exit',
  'hang',
  'memory',
] as const;

export interface Fault {
  readonly cause: (typeof FAULT_CAUSES)[number];
  readonly message: string;
  readonly stack: string | undefined;
  /** The game code that is to blame, if that is known. */
  readonly suspect: Suspect | undefined;
}

/** To a channel thread. An epoch names one incarnation of one channel, and is never used again. */
export type HostMessage =
  /** `paused` runs the channel without its game: players can leave, and snapshots go on. */
  | {
      type: 'open';
      epoch: number;
      tenant: number;
      channel: string;
      origin: Origin;
      paused: boolean;
    }
  /** All of a thread's channels in one message, so that a tick wakes the thread once. */
  | { type: 'steps'; steps: [epoch: number, step: Step][] }
  | { type: 'close'; epoch: number }
  | Call<{ type: 'run_task'; tenant: number; task: Task }, TaskOutcome>;

/** From a channel thread. */
export type HostReport =
  | { type: 'commits'; commits: [epoch: number, commit: Commit][] }
  | { type: 'log'; epoch: number; level: keyof Log; message: string; fields: Data | undefined }
  /** That incarnation is over, and the thread is sound. */
  | { type: 'fault'; epoch: number; fault: Fault }
  /** The thread is over. */
  | { type: 'fatal'; fault: Fault };

export interface HostData {
  /** The bundled game, if there is one. */
  readonly code: string | undefined;
  readonly settings: ChannelSettings;
  readonly memoryLimit: number;
  readonly blame: SharedArrayBuffer;
}

export const TASK_TIMEOUT = 30_000;

export const INTERRUPTED: TaskOutcome = {
  ok: false,
  code: 'interrupted',
  message: 'The channel restarted while the task was running',
};
