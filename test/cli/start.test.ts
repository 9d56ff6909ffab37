import { expect, test } from 'vitest';
import { startProcess } from '../support/process.js';

test.for(['SIGTERM', 'SIGINT'])('%s stops the server in order', async (signal) => {
  const server = await startProcess();
  const alice = await server.join('alice');
  await alice.spawn();

  expect(await server.stop(signal)).toMatchObject({ code: 0, stderr: '' });
  await alice.closed();
  expect(server.logs.at(-1).msg).toBe('Stopped');
  expect(server.logs.filter(({ level }) => !['info', 30].includes(level))).toEqual([]);
});
