import type { JSX } from 'preact';
import type { Crash } from './api.js';
import { clockTime } from './format.js';
import { Panel } from './parts.js';

export function Crashes({ crashes }: { readonly crashes: readonly Crash[] }): JSX.Element {
  return (
    <Panel title="Recent crashes">
      {crashes.length === 0 && <p class="empty">No channel has crashed.</p>}
      <div class="rows">
        {crashes.map(({ time, channel, cause, error, during, player, stack }) => (
          <details class="crash" key={`${time} ${channel}`}>
            <summary>
              <span class="pill bad">{cause}</span>
              <strong>{error}</strong>
              <span class="hint">
                channel {channel} ·{' '}
                <time dateTime={time} title={time}>
                  {clockTime(time)}
                </time>
              </span>
            </summary>
            <p class="hint">
              {during ? `During ${during}` : 'Outside any hook or handler'}
              {player && ', for '}
              <bdi>{player}</bdi>
            </p>
            <pre>{stack ?? error}</pre>
          </details>
        ))}
      </div>
    </Panel>
  );
}
