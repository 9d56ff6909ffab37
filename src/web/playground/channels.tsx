import type { JSX } from 'preact';
import { useCallback } from 'preact/hooks';
import { usePoll } from '../console/hooks.js';
import { Panel } from '../console/parts.js';
import type { Visit } from './visit.js';

export function Channels({ visit }: { readonly visit: Visit }): JSX.Element {
  const { client } = visit;
  const { value: channels = [] } = usePoll(useCallback(() => client.listChannels(), [client]));
  const hint = channels.length === 1 && (
    <span class="hint">
      <code>CHANNEL_COUNT</code> adds more
    </span>
  );
  return (
    <Panel title="Channels" aside={hint}>
      <div class="channels">
        {channels.map(({ id, players, capacity }) => (
          <button
            key={id}
            type="button"
            aria-label={`Channel ${id}`}
            aria-pressed={id === client.channel?.id}
            title={`${players} of ${capacity} players`}
            onClick={() => visit.joinChannel(id)}
          >
            <strong>Channel {id}</strong> <span class="hint">{players} playing</span>
          </button>
        ))}
      </div>
    </Panel>
  );
}
