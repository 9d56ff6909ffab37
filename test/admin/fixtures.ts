import type { TestServer } from '../support/server.js';

export const GAME = `export default {
  state: () => ({ count: 0 }),
  messages: {
    count: { handle: (channel) => ++channel.state.count },
    explode: {
      handle(channel, player) {
        throw new Error('Blown up by ' + player.name);
      },
    },
  },
};`;

/** A valid name that is also markup, a path, a query, a format string and a quoted word. */
export const HOSTILE_NAME = `<img src=x onerror=alert(1)>../?a&b#%s"'`;

export async function get({ admin }: TestServer, path: string) {
  return (await admin('GET', path)).json();
}

/** One scrape, as each series' value by its name and labels, less the `tickwarden_` prefix. */
export async function scrape({ admin }: TestServer): Promise<Record<string, number>> {
  const lines = (await (await admin('GET', '/metrics')).text()).split('\n');
  const series = lines.filter((line) => /^\w/.test(line)).map((line) => line.split(' '));
  return Object.fromEntries(
    series.map(([name, value]) => [name.replace(/^tickwarden_/, ''), Number(value)]),
  );
}
