/** Past this share of its time, the bots' own thread delays what it measures. */
const BUSY = 0.8;

const BY_CODE: ReadonlyMap<string, string> = new Map([
  [
    'too_many_attempts',
    'Each bot makes two attempts from one address: start the server with AUTH_ATTEMPTS_PER_MINUTE=0',
  ],
  ['signup_closed', 'The bots need accounts: run them once against ALLOW_SIGNUP=true'],
  ['server_full', 'Every channel is full: raise CHANNEL_CAPACITY or CHANNEL_COUNT'],
  ['channel_full', 'The channel is full: raise CHANNEL_CAPACITY, or leave out --channel'],
  ['server_busy', 'Logins came faster than the server could take them: lower --ramp'],
  ['replaced', 'Another run is using the same accounts: give each run its own --name'],
]);

const TOO_MANY_CONNECTIONS =
  'If the server is up, a limit refused connections: start it with MAX_CONNECTIONS_PER_IP=0, and check MAX_CONNECTIONS';
const OVERLOADED =
  'The bots kept their own thread busy, which adds to the latency: split them over several processes, each with its own --name';

/** What to change, given a run's failures and the share of its time that the bots' thread worked. */
export function hintsFor(codes: readonly string[], anyConnected: boolean, load: number): string[] {
  const hints = codes.flatMap((code) => BY_CODE.get(code) ?? []);
  // The server closes a connection over the limit without a word.
  if (anyConnected && codes.includes('connection_failed')) hints.push(TOO_MANY_CONNECTIONS);
  if (load > BUSY) hints.push(OVERLOADED);
  return hints;
}
