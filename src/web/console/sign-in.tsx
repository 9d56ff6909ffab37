import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { Brand } from './parts.js';

interface Props {
  readonly refused: boolean;
  onToken(token: string): void;
}

export function SignIn({ refused, onToken }: Props): JSX.Element {
  const [token, setToken] = useState('');
  function submit(event: Event): void {
    event.preventDefault();
    onToken(token.trim());
  }
  return (
    <form class="panel sign-in" onSubmit={submit}>
      <Brand />
      <label for="token">Admin token</label>
      <input
        id="token"
        type="password"
        autocomplete="off"
        required
        value={token}
        onInput={(event) => setToken(event.currentTarget.value)}
      />
      {refused && (
        <p class="outcome bad" role="alert">
          That is not this server's token.
        </p>
      )}
      <button type="submit" class="primary">
        Open the console
      </button>
      <p class="hint">
        The token is the setting <code>ADMIN_TOKEN</code>, or else the content of{' '}
        <code>data/admin-token</code>. Only this tab keeps it.
      </p>
    </form>
  );
}
