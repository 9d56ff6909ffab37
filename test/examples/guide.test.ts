import { mkdir, readFile, symlink, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { startProcess } from '../support/process.js';
import { scratchFolder } from '../support/server.js';
import { ROOT, tsc, tsx } from './tools.js';

/** A page's code blocks that have a name after their language, by that name. */
async function namedBlocks(page: string) {
  const text = await readFile(join(ROOT, 'docs', page), 'utf8');
  const blocks = text.matchAll(/^```\w+ (\S+)\n(.*?)^```$/gms);
  return Object.fromEntries(Array.from(blocks, ([, name, code]) => [name, code]));
}

/** The folder that a reader ends up with. Links stand in for `npm install`. */
async function followTheGuide() {
  const cwd = await scratchFolder();
  const { output, ...guide } = await namedBlocks('guide.md');
  const files = {
    'package.json': '{"type":"module"}',
    ...guide,
    ...(await namedBlocks('embedding.md')),
  };
  for (const [name, code] of Object.entries(files)) await writeFile(join(cwd, name), code);
  await mkdir(join(cwd, 'node_modules'));
  await symlink(ROOT, join(cwd, 'node_modules/tickwarden'), 'junction');
  for (const name of ['zod', 'tsx', '@types']) {
    await symlink(join(ROOT, 'node_modules', name), join(cwd, 'node_modules', name), 'junction');
  }
  return { cwd, output };
}

test('the guide’s code type-checks, and its unit test passes', async () => {
  const { cwd } = await followTheGuide();
  expect(await tsc(cwd)).toBe('');
  expect(await tsx(['--test-reporter=tap', 'game.test.ts'], { cwd })).toContain('# pass 1');
});

test('the guide’s client prints what the guide says, and its gold outlasts the server', async () => {
  const { cwd, output } = await followTheGuide();
  const play = async () => {
    const server = await startProcess({ cwd, args: ['--watch'], env: { TIME_STEP: 100 } });
    const printed = await tsx(['client.ts', `ws://127.0.0.1:${server.ports.http}`], { cwd });
    await server.stop();
    return printed;
  };
  expect(await play()).toBe(output);
  expect(await play()).toContain('I have 6 gold');
});

test('a process that is host and player exits by itself after stop', async () => {
  const { cwd } = await followTheGuide();
  expect(await tsx(['host.ts'], { cwd })).toBe('host is in channel 1\nI have 5 gold\n');
});
