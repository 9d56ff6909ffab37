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
