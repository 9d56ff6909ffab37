import type { JSX } from 'preact';
import type { Entity } from '../../client/browser.js';
import { caption, colourOf, nameOf } from './looks.js';

const MAX_KINDS = 10;
const MAX_NAMES = 5;

/** What is in sight, by kind. For a screen reader, it stands in for the canvas. */
export function Legend({ entities }: { readonly entities: readonly Entity[] }): JSX.Element {
  const kinds = new Map<string, { count: number; names: string[] }>();
  for (const entity of entities) {
    const group = kinds.get(entity.kind) ?? { count: 0, names: [] };
    const name = group.names.length < MAX_NAMES && nameOf(entity);
    if (name) group.names.push(caption(name));
    group.count++;
    kinds.set(entity.kind, group);
  }
  const rows = [...kinds].sort(([a], [b]) => a.localeCompare(b)).slice(0, MAX_KINDS);
  return (
    <ul class="overlay legend" aria-label="In sight">
      {rows.map(([kind, { count, names }]) => (
        <li key={kind}>
          <i style={{ background: colourOf(kind) }} />
          <span>
            {caption(kind) || 'no kind'} × {count}
          </span>
          <span class="hint">{names.join(', ')}</span>
        </li>
      ))}
    </ul>
  );
}
