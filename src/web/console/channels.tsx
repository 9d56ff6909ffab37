import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Api, ChannelInfo } from './api.js';
import { Chart } from './chart.js';
import { count, milliseconds, plural } from './format.js';
import type { History, Sample } from './history.js';
import { useAction } from './hooks.js';
import { Outcome, Panel } from './parts.js';

const PAGE = 12;
const TONE = { running: 'good', failed: 'bad', stopping: 'warn', moving: 'warn' } as const;
/** A save that has waited this many milliseconds is worth a mention. */
const LATE_SAVE = 1000;

interface Props {
  readonly api: Api;
  readonly channels: readonly ChannelInfo[];
  readonly history: History;
}

export function Channels({ api, channels, history }: Props): JSX.Element {
  const [limit, setLimit] = useState(PAGE);
  const shown = channels.filter(({ status }, index) => index < limit || status === 'failed');
  const hint = <span class="hint">A restart loads the current code and keeps the players</span>;
  return (
    <Panel title="Channels" aside={hint}>
      {shown.map((channel) => (
        <Channel
          key={channel.id}
          api={api}
          channel={channel}
          samples={history.get(channel.id) ?? []}
        />
      ))}
      {shown.length < channels.length && (
        <footer>
          <button type="button" onClick={() => setLimit(limit + PAGE)}>
            Show more ({count(channels.length - shown.length)} hidden)
          </button>
        </footer>
      )}
    </Panel>
  );
}

interface ChannelProps {
  readonly api: Api;
  readonly channel: ChannelInfo;
  readonly samples: readonly Sample[];
}

function Channel({ api, channel, samples }: ChannelProps): JSX.Element {
  const { id, status, guests, entities, restarts, epoch, build, saveLag } = channel;
  const action = useAction();
  const restart = (): Promise<void> =>
    action.run(async () => `Restarted with ${plural((await api.restart(id)).players, 'player')}`);
  return (
    <article class="channel" aria-label={`Channel ${id}`}>
      <div>
        <h3>
          Channel {id} <span class={`pill ${TONE[status]}`}>{status}</span>
        </h3>
        <p class="hint">
          {plural(entities, 'entity', 'entities')} · {plural(restarts, 'restart')}
          {guests > 0 && ` · ${plural(guests, 'guest')}`}
        </p>
        <p class="hint">
          epoch {epoch} · {build ? <code>{build}</code> : 'no game'}
        </p>
        {saveLag > LATE_SAVE && <p class="warn">Unsaved for {Math.round(saveLag / 1000)} s</p>}
      </div>
      <Chart label="Tick time" samples={samples} field="tickTime" format={milliseconds} />
      <Chart label="Players" samples={samples} field="players" format={count} />
      <button type="button" disabled={action.busy} onClick={restart}>
        Restart
      </button>
      <Outcome action={action} />
    </article>
  );
}
