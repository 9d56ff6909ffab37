import type { Envelope } from '../protocol/envelope.js';

/** A request that failed. `code` is the server's, the game's, or one of the client's own. */
export class ClientError extends Error {
  override readonly name = 'ClientError';

  constructor(
    readonly code: string,
    /** More about it, in words. Unlike the code, it may change between versions. */
    readonly detail?: string,
  ) {
    super(detail ? `${code}: ${detail}` : code);
  }
}

/** The error in a reply. The codes that point to a slip in the caller's own code get words. */
export function refusal({ request, args, detail }: Envelope): ClientError {
  const code = args ?? 'server_error';
  return new ClientError(code, detail ?? explain(code, request));
}

function explain(code: string, request: string): string | undefined {
  switch (code) {
    case 'unknown_request':
      return `The server has no message "${request}"`;
    case 'not_authenticated':
      return 'Log in first';
    case 'wrong_stage':
      return `"${request}" belongs to the protocol, and is no message of a game`;
    case 'user_name_not_exists':
      return 'No account has that name. Register it first';
    default:
      return undefined;
  }
}
