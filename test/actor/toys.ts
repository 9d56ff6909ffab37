import { setImmediate } from 'node:timers/promises';
import { Actor, type ChildSpec } from '#src/actor/index';

/** Resolves once every promise callback that is due has run. */
export const settle = () => setImmediate();

export const never = () => new Promise<void>(() => {});

/** An actor that hands each message to the method named after its type. */
export function toy(handlers, hooks = {}, capacity?: number) {
  const receive = (message) => handlers[message.type](message);
  return new Actor('toy', () => ({ receive, ...hooks }), capacity);
}

/** Makes children that write "start a", "stop a" and "crash a" in one shared journal. */
export function family() {
  const journal: string[] = [];
  const actors = new Map();
  const child = (id: string, { restart, shutdown, start, drain } = {}): ChildSpec => ({
    id,
    restart,
    shutdown,
    start() {
      const actor = new Actor(id, () => ({
        start() {
          journal.push(`start ${id}`);
          return start?.();
        },
        receive: (message) => message.reply(id),
        drain,
        dispose: (crash) => void journal.push(`${crash ? 'crash' : 'stop'} ${id}`),
      }));
      actors.set(id, actor);
      return actor;
    },
  });
  return {
    child,
    actor: (id: string) => actors.get(id),
    crash: (id: string) => actors.get(id).kill(new Error(`${id} broke`)),
    /** What has happened since the last look. */
    async news() {
      await settle();
      return journal.splice(0);
    },
  };
}
