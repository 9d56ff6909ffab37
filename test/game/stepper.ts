import { Channel } from '#src/channel/channel';
import { Inbox } from '#src/channel/inbox';

/** A channel with no thread and no clock, at 100 ms a tick. */
export function stepper(game, origin = { type: 'saved', world: null }, paused = false) {
  const surroundings = {
    tenant: 1,
    observe: (_, code) => code(),
    outOfTime: () => false,
    log() {},
  };
  const settings = { timeStep: 100, viewRadius: 0 };
  const channel = new Channel({ id: '1', game, origin, paused, settings, surroundings });
  const inbox = new Inbox();
  let tickets = 0;
  return {
    inbox,
    world: channel.world,
    tick: 0,
    journal: [],
    join(player: number, data = '{}') {
      inbox.push({ type: 'join', player, name: `p${player}`, data, luggage: undefined });
    },
    send(player: number, name: string, input: unknown = null) {
      const action = { ticket: ++tickets, name, arg: JSON.stringify(input) };
      inbox.push({ type: 'action', player, action });
    },
    step(more = {}) {
      const defaults = {
        tasks: new Map(),
        skip: [],
        careful: false,
        canSave: true,
        mustSave: false,
      };
      const commit = channel.step({ tick: ++this.tick, batch: inbox.take(), ...defaults, ...more });
      if (commit.checkpoint?.base) this.journal = [];
      if (commit.checkpoint) this.journal.push(commit.checkpoint);
      return commit;
    },
  };
}

export function answers({ outputs }) {
  return outputs.filter(({ type }) => type === 'reply').map(({ answer }) => answer);
}
