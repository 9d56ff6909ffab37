import type { ComponentChildren, JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import type { Api, Overview, Status } from './api.js';
import { Channels } from './channels.js';
import { Crashes } from './crashes.js';
import { count, milliseconds, plural } from './format.js';
import { extend, type History } from './history.js';
import { usePoll } from './hooks.js';
import { Notice } from './notice.js';
import { Brand } from './parts.js';
import { Players } from './players.js';
import { Tree } from './tree.js';

interface Props {
  readonly api: Api;
  onSignOut(): void;
}

export function Dashboard({ api, onSignOut }: Props): JSX.Element {
  const { value, problem } = usePoll(useMemo(() => recorder(api), [api]));
  return (
    <>
      <header class="top">
        <Brand />
        {value && (
          <span class="hint">
            {value.status.node} · {value.status.version}
          </span>
        )}
        <Readiness status={value?.status} problem={problem} />
        <button type="button" class="quiet" onClick={onSignOut}>
          Sign out
        </button>
      </header>
      {value && (
        <main class={problem ? 'stale' : undefined}>
          <Figures {...value} />
          <div class="column">
            <Channels api={api} channels={value.channels} history={value.history} />
            <Crashes crashes={value.crashes} />
            <Players api={api} />
          </div>
          <div class="column">
            <Tree root={value.tree} channels={value.channels} />
            <Notice api={api} />
          </div>
        </main>
      )}
    </>
  );
}

/** The server keeps no history, so the charts show what this page has seen. */
function recorder(api: Api): () => Promise<Overview & { history: History }> {
  let history: History = new Map();
  return async () => {
    const overview = await api.overview();
    history = extend(history, overview.channels);
    return { ...overview, history };
  };
}

function Readiness({ status, problem }: { status?: Status; problem?: string }): JSX.Element {
  if (problem) return <span class="pill bad">{problem}</span>;
  if (!status) return <span class="pill">Connecting</span>;
  if (status.ready) return <span class="pill good">Ready</span>;
  return <span class="pill bad">Not ready: {status.problems.join(', ')}</span>;
}

function Figures({ status, channels }: Overview): JSX.Element {
  const running = channels.filter((channel) => channel.status === 'running').length;
  const slowest = Math.max(0, ...channels.map(({ tickTime }) => tickTime));
  const restarts = channels.reduce((sum, channel) => sum + channel.restarts, 0);
  return (
    <dl class="figures">
      <Figure label="Players" value={count(status.players)}>
        {plural(status.connections, 'connection')}
      </Figure>
      <Figure label="Channels running" value={count(running)} bad={running < channels.length}>
        of {count(channels.length)}
      </Figure>
      <Figure label="Slowest tick" value={milliseconds(slowest)} bad={slowest > status.timeStep}>
        of {count(status.timeStep)} ms
      </Figure>
      <Figure label="Channel restarts" value={count(restarts)}>
        since the start
      </Figure>
    </dl>
  );
}

interface FigureProps {
  readonly label: string;
  readonly value: string;
  readonly bad?: boolean;
  readonly children: ComponentChildren;
}

function Figure({ label, value, bad, children }: FigureProps): JSX.Element {
  return (
    <div class="panel">
      <dt>{label}</dt>
      <dd>
        <strong class={bad ? 'bad' : undefined}>{value}</strong>{' '}
        <span class="hint">{children}</span>
      </dd>
    </div>
  );
}
