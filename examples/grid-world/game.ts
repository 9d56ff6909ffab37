import { type Channel, defineGame, type Entity } from 'tickwarden/game';
import { z } from 'zod';
import {
  type Cell,
  cellsOf,
  DIRECTIONS,
  type Direction,
  isAt,
  neighbour,
  toCell,
  toPosition,
  toRotation,
} from './map.js';

const STEP_TIME = 600;
const TURN_TIME = 350;
const NPC_STEP_TIME = 1200;
const REGROW_TIME = 30_000;

const direction = z.enum(DIRECTIONS);

export default defineGame({
  state: () => ({ npcStepsAt: 0, regrowing: [] as { cell: Cell; tick: number }[] }),
  playerData: () => ({ coins: 0 }),
  events: {
    chat: z.object({ from: z.string(), text: z.string() }),
    /** Where the player really is, after a step that was refused. */
    location: z.object({ x: z.number(), y: z.number() }),
  },

  onCreate(channel) {
    for (const kind of ['wall', 'portal', 'coin', 'npc'] as const) {
      for (const cell of cellsOf(kind)) channel.spawn({ kind, position: toPosition(cell) });
    }
  },

  onJoin(channel, player) {
    const [entrance] = cellsOf('player');
    const components = { Label: { text: player.name } };
    channel.spawn({ player, kind: 'player', position: toPosition(entrance), components });
  },

  // Clients ask to walk. They place nothing themselves, so a player's one entity is its avatar.
  onUpdate: () => false,

  onTick(channel) {
    const { state, tick } = channel;
    if (tick >= state.npcStepsAt) {
      state.npcStepsAt = tickAfter(channel, NPC_STEP_TIME);
      for (const npc of channel.entities.filter(({ kind }) => kind === 'npc')) {
        step(channel, npc, DIRECTIONS[Math.floor(Math.random() * DIRECTIONS.length)]);
      }
    }
    while (state.regrowing[0] && state.regrowing[0].tick <= tick) {
      channel.spawn({ kind: 'coin', position: toPosition(state.regrowing[0].cell) });
      state.regrowing.shift();
    }
  },

  messages: {
    walk: {
      input: direction,
      cooldown: STEP_TIME,
      handle(channel, player, towards) {
        const [avatar] = player.entities;
        const cell = step(channel, avatar, towards);
        if (!cell) {
          player.send('location', toCell(avatar));
          return channel.refuse('blocked');
        }
        if (isAt(cell, 'portal')) player.moveTo(channel.id === '1' ? '2' : '1');
        return cell;
      },
    },

    turn: {
      input: direction,
      cooldown: TURN_TIME,
      handle(channel, player, towards) {
        channel.update(player.entities[0].id, { rotation: toRotation(towards) });
      },
    },

    // The coin leaves the map and enters the purse in one save, before the player is told.
    take: {
      durable: true,
      handle(channel, player) {
        const cell = toCell(player.entities[0]);
        const coin = channel.entities.find((each) => each.kind === 'coin' && isOn(each, cell));
        if (!coin) return channel.refuse('no_coin');
        channel.remove(coin.id);
        channel.state.regrowing.push({ cell, tick: tickAfter(channel, REGROW_TIME) });
        return ++player.data.coins;
      },
    },

    say: {
      input: z.string().trim().min(1).max(200),
      reply: false,
      handle: (channel, player, text) => channel.broadcast('chat', { from: player.name, text }),
    },
  },
});

/** Returns the cell that the entity has reached, or nothing if a wall is in the way. */
function step(channel: Channel, entity: Entity, towards: Direction): Cell | undefined {
  const cell = neighbour(toCell(entity), towards);
  if (isAt(cell, 'wall')) return undefined;
  channel.update(entity.id, { position: toPosition(cell), rotation: toRotation(towards) });
  return cell;
}

function isOn(entity: Entity, cell: Cell): boolean {
  const { x, y } = toCell(entity);
  return x === cell.x && y === cell.y;
}

function tickAfter(channel: Channel, milliseconds: number): number {
  return channel.tick + Math.ceil(milliseconds / channel.timeStep);
}
