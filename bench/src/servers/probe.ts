// Preloaded into every server's main thread. It does nothing between two questions.
import type { Profiler } from './profiler.js';

export type Question =
  | { readonly type: 'usage' }
  | { readonly type: 'start_profile' }
  | { readonly type: 'save_profile'; readonly prefix: string };

export interface Usage {
  /** Microseconds, user plus system, of every thread that there has been. */
  readonly cpu: number;
  readonly rss: number;
}

let profiler: Profiler | undefined;

async function answer(question: Question): Promise<Usage> {
  if (question.type === 'start_profile') {
    profiler = new (await import('./profiler.js')).Profiler();
    await profiler.start();
  } else if (question.type === 'save_profile') await profiler?.save(question.prefix);
  const { user, system } = process.cpuUsage();
  return { cpu: user + system, rss: process.memoryUsage.rss() };
}

process.on('message', async (question: Question) => process.send?.(await answer(question)));
// A server must not outlive a benchmark that was interrupted.
process.on('disconnect', () => process.exit(1));
process.channel?.unref();
