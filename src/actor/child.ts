/** Anything that a supervisor can run: an actor, a thread, or another supervisor. */
export interface Child {
  /** Resolves once it is ready for work; rejects if it could not start. */
  readonly started: Promise<void>;
  /** Resolves when it has ended: with the reason after a crash, with nothing after a clean stop. */
  readonly exited: Promise<Error | undefined>;
  /** Asks it to finish its work and exit. */
  stop(): void;
  /** Ends it without waiting for its work. */
  kill(reason: Error): void;
  describe(): TreeNode;
}

export interface TreeNode {
  readonly name: string;
  readonly kind: 'supervisor' | 'actor' | 'thread';
  readonly restarts?: number;
  readonly mailbox?: number;
  readonly children?: readonly TreeNode[];
}
