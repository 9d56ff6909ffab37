const KEY = 'tickwarden-admin-token';

/** Takes `#token=` out of the address, or else the token that this tab has kept. */
export function findToken(): string | undefined {
  // A fragment is no form: a `+` in it is a plus.
  const given = new URLSearchParams(location.hash.slice(1).replaceAll('+', '%2B')).get('token');
  if (given !== null) {
    history.replaceState(null, '', location.pathname + location.search);
    keepToken(given);
  }
  return sessionStorage.getItem(KEY) ?? undefined;
}

export function keepToken(token: string | undefined): void {
  if (token) sessionStorage.setItem(KEY, token);
  else sessionStorage.removeItem(KEY);
}
