import type { Data } from '../game/types.js';
import type { Entity } from '../protocol/entity.js';
import type { Origin, Task } from './messages.js';
import { resettle } from './residents.js';
import type { Shape } from './state-shape.js';
import { World } from './world.js';

const FORMAT = 1;

/** What the database keeps of a channel, as JSON. Every later version must read this. */
interface SavedWorld {
  readonly format: number;
  readonly shape: Shape | undefined;
  readonly entities: readonly (Entity & { readonly visibleToAll: boolean })[];
  /** Those that were running, to be reported as interrupted. */
  readonly tasks: readonly Task[];
  readonly state: Data;
}

export function saveWorld({ state, shape, slots, tasks }: World): string {
  const rest: Omit<SavedWorld, 'state'> = {
    format: FORMAT,
    shape,
    entities: [...slots.values()]
      .filter((slot) => slot.persistent)
      .map(({ entity, visibleToAll }) => ({ ...entity, visibleToAll })),
    tasks: [...tasks.values()],
  };
  // The state is JSON already.
  return `${JSON.stringify(rest).slice(0, -1)},"state":${state.json}}`;
}

export function loadWorld({ world: json, residents = [] }: Origin & { type: 'saved' }): World {
  const world = json === null ? new World() : parseWorld(json);
  for (const [resident, data] of residents) resettle(world, resident, data);
  return world;
}

function parseWorld(json: string): World {
  const saved: SavedWorld = JSON.parse(json);
  if (saved.format !== FORMAT) {
    throw new Error(`The channel was saved in format ${saved.format}: upgrade Tickwarden`);
  }
  const world = new World(JSON.stringify(saved.state));
  world.shape = saved.shape;
  for (const { visibleToAll, ...entity } of saved.entities) {
    world.add(entity, { owner: 'server', player: 0 }).visibleToAll = visibleToAll;
  }
  for (const task of saved.tasks) {
    world.tasks.set(task.id, task);
    world.lastTaskId = Math.max(world.lastTaskId, task.id);
  }
  world.unsaved = false;
  return world;
}
