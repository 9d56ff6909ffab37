import 'uplot/dist/uPlot.min.css';
import './base.css';
import './dashboard.css';
import { type JSX, render } from 'preact';
import { useEffect, useMemo, useState } from 'preact/hooks';
import { Api } from './api.js';
import { Dashboard } from './dashboard.js';
import { SignIn } from './sign-in.js';
import { findToken, keepToken } from './token.js';

function Console(): JSX.Element {
  const [{ token, refused }, setState] = useState(() => ({ token: findToken(), refused: false }));
  function change(token: string | undefined, refused = false): void {
    keepToken(token);
    setState({ token, refused });
  }
  const api = useMemo(() => token && new Api(token, () => change(undefined, true)), [token]);

  // Pasting an address that differs only by its fragment does not load the page again.
  useEffect(() => addEventListener('hashchange', () => change(findToken())), []);

  if (!api) return <SignIn refused={refused} onToken={change} />;
  return <Dashboard key={token} api={api} onSignOut={() => change(undefined)} />;
}

render(<Console />, document.body.appendChild(document.createElement('div')));
