import type { ComponentChildren, JSX } from 'preact';
import type { Action } from './hooks.js';

interface PanelProps {
  readonly title: string;
  readonly aside?: ComponentChildren;
  readonly children: ComponentChildren;
}

export function Panel({ title, aside, children }: PanelProps): JSX.Element {
  return (
    <section class="panel" aria-label={title}>
      <header>
        <h2>{title}</h2>
        {aside}
      </header>
      {children}
    </section>
  );
}

export function Outcome({ action }: { readonly action: Action }): JSX.Element | null {
  if (!action.outcome) return null;
  const { ok, text } = action.outcome;
  return (
    <div class={`outcome ${ok ? 'good' : 'bad'}`}>
      <p role={ok ? 'status' : 'alert'}>{text}</p>
      <button type="button" class="quiet" aria-label="Dismiss" onClick={action.dismiss}>
        ×
      </button>
    </div>
  );
}

export function Brand(): JSX.Element {
  return (
    <h1 class="brand">
      <svg viewBox="0 0 24 24" aria-hidden="true">
        <path d="M12 2 4 5v6.5c0 4.7 3.2 8.6 8 10.5 4.8-1.9 8-5.8 8-10.5V5z" />
        <path d="M7 12h2.5l1.5-3.5 2 7 1.5-3.5H17" />
      </svg>
      Tickwarden
    </h1>
  );
}
