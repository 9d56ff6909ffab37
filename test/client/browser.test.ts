import { join } from 'node:path';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { ROOT } from '../examples/tools.js';
import { browserTest, openPage } from '../support/browser.js';
import { startServer } from '../support/server.js';

function bundle() {
  return build({
    stdin: { contents: "export * from 'tickwarden/client'", resolveDir: ROOT },
    absWorkingDir: ROOT,
    bundle: true,
    platform: 'browser',
    globalName: 'tickwarden',
    metafile: true,
    write: false,
  });
}

test('a browser bundle holds the client and the codecs, and nothing of Node', async () => {
  const { metafile, outputFiles } = await bundle();
  const others = Object.keys(metafile.inputs).filter(
    (file) => !/^dist\/src\/(client|protocol)\//.test(file),
  );
  expect(others).toEqual(['<stdin>']);
  expect(outputFiles[0].text).not.toMatch(/\b(Buffer|process|setImmediate|require)\b[.(]/);
});

browserTest('the client plays from a browser, in both encodings', async () => {
  const { server } = await startServer({ game: join(ROOT, 'examples/add-two/game.ts') });
  const page = await openPage();
  await page.addScriptTag({ content: (await bundle()).outputFiles[0].text });
  const play = async ([url, encoding]) => {
    const client = await globalThis.tickwarden.connect(url, { encoding });
    await client.register(encoding, 'a long password');
    await client.logIn(encoding, 'a long password');
    await client.spawn({ position: { x: 1.5, y: 0, z: 0 } });
    const { position } = await new Promise((resolve) => client.on('entityAdded', resolve));
    const sum = await client.call('add', position.x);
    await client.logOut();
    return sum;
  };
  for (const encoding of ['binary', 'json']) {
    expect(await page.evaluate(play, [`ws://127.0.0.1:${server.ports.http}`, encoding])).toBe(3.5);
  }
});
