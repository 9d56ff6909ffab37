import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import { Panel } from '../console/parts.js';
import type { Entry } from './journal.js';

export function Log({ entries }: { readonly entries: readonly Entry[] }): JSX.Element {
  const rows = useMemo(() => entries.map(row), [entries]);
  return (
    <Panel title="Log" aside={<span class="hint">Newest first</span>}>
      <ol class="log">{rows}</ol>
    </Panel>
  );
}

function row({ id, type, title, text, times }: Entry): JSX.Element {
  return (
    <li key={id}>
      <span class={`tag ${type}`}>{type}</span>{' '}
      <p>
        {title} <code>{text}</code> {times > 1 && <span class="hint">× {times}</span>}
      </p>
    </li>
  );
}
