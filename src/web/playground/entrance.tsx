import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { Brand } from '../console/parts.js';
import { recall, remember } from './memory.js';
import { Visit } from './visit.js';
import { explainRefusal } from './words.js';

interface Props {
  /** Why the last visit ended. */
  readonly farewell: string | undefined;
  onEnter(visit: Visit): void;
}

export function Entrance({ farewell, onEnter }: Props): JSX.Element {
  const [lastName] = useState(() => String(recall('name') ?? ''));
  const [name, setName] = useState(lastName);
  const [password, setPassword] = useState('');
  const [problem, setProblem] = useState(farewell);
  const [busy, setBusy] = useState(false);
  // Enter does what is likelier: a name that has played here has an account.
  const isNew = name === '' || name !== lastName;

  async function enter(signUp: boolean): Promise<void> {
    setBusy(true);
    setProblem(undefined);
    try {
      const visit = await Visit.begin(name, password, signUp);
      remember('name', name);
      onEnter(visit);
    } catch (error) {
      setProblem(explainRefusal(error));
      setBusy(false);
    }
  }
  function submit(event: Event): void {
    event.preventDefault();
    void enter(isNew);
  }

  return (
    <main class="entrance">
      <form class="panel sign-in" onSubmit={submit}>
        <Brand />
        <p>Walk around this server, and see everyone else who is on it.</p>
        <label>
          Name
          <input
            autocomplete="username"
            autofocus
            required
            value={name}
            onInput={(event) => setName(event.currentTarget.value)}
          />
        </label>
        <label>
          Password
          <input
            type="password"
            autocomplete={isNew ? 'new-password' : 'current-password'}
            placeholder={isNew ? '8 characters or more' : ''}
            required
            value={password}
            onInput={(event) => setPassword(event.currentTarget.value)}
          />
        </label>
        {problem && (
          <p class="outcome bad" role="alert">
            {problem}
          </p>
        )}
        <button type="submit" class="primary" disabled={busy}>
          {isNew ? 'Sign up' : 'Log in'}
        </button>
        <button
          type="button"
          disabled={busy}
          onClick={(event) => event.currentTarget.form?.reportValidity() && enter(!isNew)}
        >
          {isNew ? 'Log in' : 'Sign up'}
        </button>
        <p class="hint">For company, open a second window under another name.</p>
      </form>
    </main>
  );
}
