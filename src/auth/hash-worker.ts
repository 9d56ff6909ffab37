import { hashSync, verifySync } from '@node-rs/argon2';

// The synchronous forms keep the work on this low-priority thread, and off libuv's shared pool.

/** The library's algorithm is argon2id unless told otherwise. */
export function hash(task: { password: string; memoryKib: number }): string {
  return hashSync(task.password, { memoryCost: task.memoryKib, timeCost: 2, parallelism: 1 });
}

export function verify(task: { password: string; passwordHash: string }): boolean {
  return verifySync(task.passwordHash, task.password);
}
