import type { Origin } from '../channel/messages.js';
import type { Resident } from '../channel/residents.js';
import type { OpenedChannel } from '../storage/messages.js';
import type { EventHistory, Traveller } from './messages.js';
import type { Session } from './session.js';

const FORMAT = 1;
/** All sessions' recent events together, in characters. Their corrections get as much again. */
const HISTORY_BUDGET = 2 * 1024 * 1024;

export interface SavedSession extends Traveller {
  /** It had been ended, and has yet to leave. */
  readonly dismissed: boolean;
  /** Where the game had asked to move it, when the channel was on the move itself. */
  readonly bound: string | undefined;
}

/** A channel's players as the database keeps them, as JSON. Every later version must read this. */
interface SavedResidents {
  readonly format: number;
  /** Whether the save was the channel's last word, so that no event has come after it. */
  readonly handedOver: boolean;
  readonly players: readonly { readonly resident: Resident; readonly session: SavedSession }[];
}

export interface Inheritance {
  readonly origin: Origin;
  readonly sessions: readonly SavedSession[];
  readonly handedOver: boolean;
}

/** What a channel's next owner needs in order to keep its players. Null when it has none. */
export function bequeath(
  residents: readonly Resident[],
  sessions: ReadonlyMap<number, Session>,
  handedOver: boolean,
): string | null {
  const budget = HISTORY_BUDGET / residents.length;
  const players = residents.flatMap((resident) => {
    const session = sessions.get(resident.id);
    if (!session) return [];
    const saved: SavedSession = {
      ...session.pack(undefined),
      line: session.line ?? session.formerLine,
      events: handedOver ? newest(session.events, budget) : undefined,
      // In a routine save they would go stale, and later set a player back.
      corrections: handedOver ? fitting(session.corrections, budget) : undefined,
      dismissed: session.dismissed !== undefined,
      bound: session.bound,
    };
    return [{ resident, session: saved }];
  });
  const saved: SavedResidents = { format: FORMAT, handedOver, players };
  return players.length > 0 ? JSON.stringify(saved) : null;
}

export function inherit({ world, residents: json, held }: OpenedChannel): Inheritance {
  const saved: SavedResidents = json ? JSON.parse(json) : { format: FORMAT, players: [] };
  if (saved.format !== FORMAT) {
    throw new Error(
      `The channel's players were saved in format ${saved.format}: upgrade Tickwarden`,
    );
  }
  const dataOf = new Map(held.map(({ account, data }) => [account, data]));
  const players = saved.players.flatMap((player) => {
    const data = dataOf.get(player.resident.id);
    return data === undefined ? [] : [{ ...player, data }];
  });
  return {
    origin: {
      type: 'saved',
      world,
      residents: players.map(({ resident, data }) => [resident, data]),
    },
    sessions: players.map(({ session }) => session),
    handedOver: saved.handedOver,
  };
}

function fitting(corrections: ReadonlyMap<string, string>, budget: number): [string, string][] {
  let room = budget;
  return [...corrections].filter(([, json]) => {
    room -= json.length;
    return room >= 0;
  });
}

function newest({ last, recent }: EventHistory, budget: number): EventHistory {
  let room = budget;
  const firstDropped = recent.findLastIndex((json) => {
    room -= json.length;
    return room < 0;
  });
  return { last, recent: recent.slice(firstDropped + 1) };
}
