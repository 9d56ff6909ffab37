import { it } from 'vitest';
import { scenario, startGame } from './support.js';

// A real minute, since the server's 30 s of patience is no setting.
it('comes back in step after a minute without frames, with bounded memory', async () => {
  const { urls } = await startGame({ resumeGrace: 10_000 });
  await scenario('Faults.MinuteWithoutFrames', [urls.tcp]);
}, 100_000);
