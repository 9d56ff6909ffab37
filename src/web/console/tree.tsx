import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { ChannelInfo, TreeView } from './api.js';
import { count, plural } from './format.js';
import { Panel } from './parts.js';

/** A node with more children than this starts folded. */
const FOLD_ABOVE = 12;

interface Props {
  readonly root: TreeView;
  readonly channels: readonly ChannelInfo[];
}

export function Tree({ root, channels }: Props): JSX.Element {
  const failed = channels.filter(({ status }) => status === 'failed');
  return (
    <Panel title="Supervision tree">
      <ul class="tree">
        <Branch node={root} failed={new Set(failed.map(({ id }) => `channel ${id}`))} />
      </ul>
      <footer class="legend hint">
        <span class="node supervisor">supervisor</span>
        <span class="node actor">actor</span>
        <span class="node thread">thread</span>
      </footer>
    </Panel>
  );
}

function Branch({ node, failed }: { node: TreeView; failed: ReadonlySet<string> }): JSX.Element {
  const { name, kind, restarts = 0, mailbox = 0, children = [] } = node;
  const [folded, setFolded] = useState(children.length > FOLD_ABOVE);
  const hidden = node.count ?? (folded ? children.length : undefined);
  const className = `node ${kind}${failed.has(name) ? ' failed' : ''}`;
  const label = (
    <>
      {name}
      {hidden !== undefined && <span class="tag">× {count(hidden)}</span>}
      {mailbox > 0 && <span class="tag">{count(mailbox)} waiting</span>}
      {restarts > 0 && <span class="tag warn">{plural(restarts, 'restart')}</span>}
      {failed.has(name) && <span class="tag bad">failed</span>}
    </>
  );
  if (children.length === 0) {
    return (
      <li>
        <span class={className}>{label}</span>
      </li>
    );
  }
  return (
    <li>
      <button
        type="button"
        class={className}
        aria-expanded={!folded}
        onClick={() => setFolded(!folded)}
      >
        {label}
      </button>
      {!folded && (
        <ul>
          {children.map((child) => (
            <Branch key={child.name} node={child} failed={failed} />
          ))}
        </ul>
      )}
    </li>
  );
}
