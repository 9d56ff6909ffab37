import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { Brand } from '../console/parts.js';
import { Channels } from './channels.js';
import { Composer } from './composer.js';
import { Gauges } from './gauges.js';
import { Log } from './log.js';
import type { Visit } from './visit.js';
import { World } from './world.js';

/** The page reads the visit at this pace, so that a flood of events costs no more than a trickle. */
const REFRESH_INTERVAL = 100;

export function Screen({ visit }: { readonly visit: Visit }): JSX.Element {
  const { client } = visit;
  const [, setTime] = useState(0);
  useEffect(() => {
    const timer = setInterval(() => setTime(performance.now()), REFRESH_INTERVAL);
    return () => clearInterval(timer);
  }, []);

  return (
    <div class="screen">
      <header>
        <Brand />
        <span class={`pill ${client.state === 'connected' ? 'good' : 'warn'}`} role="status">
          {client.state}
        </span>
        <Gauges client={client} />
        <strong class="user">{client.user?.name}</strong>
        <button type="button" onClick={() => client.logOut()}>
          Log out
        </button>
      </header>
      <World visit={visit} />
      <aside>
        <Channels visit={visit} />
        <Composer messages={visit.messages} />
        <Log entries={visit.journal.entries} />
      </aside>
    </div>
  );
}
