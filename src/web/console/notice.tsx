import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Api } from './api.js';
import { useAction } from './hooks.js';
import { Outcome, Panel } from './parts.js';

export function Notice({ api }: { readonly api: Api }): JSX.Element {
  const [text, setText] = useState('');
  const action = useAction();
  function submit(event: Event): void {
    event.preventDefault();
    void action.run(async () => {
      await api.notice(text);
      setText('');
      return 'The notice was sent';
    });
  }
  return (
    <Panel title="Notice" aside={<span class="hint">Classic clients get none</span>}>
      <form class="notice" onSubmit={submit}>
        <input
          aria-label="Text of the notice"
          placeholder="Tell every player…"
          value={text}
          onInput={(event) => setText(event.currentTarget.value)}
        />
        <button type="submit" class="primary" disabled={action.busy || !text.trim()}>
          Send
        </button>
      </form>
      <Outcome action={action} />
    </Panel>
  );
}
