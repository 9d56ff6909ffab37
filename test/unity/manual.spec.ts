import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { symlink, writeFile } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { expect, it, onTestFinished } from 'vitest';
import { scratchFolder, startServer, writeGame } from '../support/server.js';
import { built } from './support.js';

const run = promisify(execFile);
const blocksOf = (page: string, label: string) =>
  [...readFileSync(page, 'utf8').matchAll(/^```(.*)\n([\s\S]*?)^```/gm)]
    .filter((block) => block[1] === label)
    .map((block) => block[2]);
const [UNITY_SNIPPET, PLAIN_SNIPPET] = blocksOf('docs/unity.md', 'csharp');

/** Compiles a program, and gives a function that runs it. */
async function compile(source: string, ...flags: string[]) {
  const path = join(await scratchFolder(), 'Program');
  await writeFile(`${path}.cs`, source);
  await run('mcs', [`${path}.cs`, ...flags]);
  return () => {
    const env = { ...process.env, MONO_PATH: built('native') };
    const running = run('mono', [`${path}.exe`], { env });
    onTestFinished(() => void running.child.kill('SIGKILL'));
    return running;
  };
}

async function startWithAda(options = {}) {
  const started = await startServer(options);
  const bob = await started.join('bob');
  await started.join('ada');
  return { ...started, bob, url: `tcp://127.0.0.1:${started.server.ports.tcp}` };
}

it("runs the manual's plain C# until the player is replaced", async () => {
  const game = await startWithAda();
  const body = PLAIN_SNIPPET.replace('tcp://127.0.0.1:4000', game.url);
  const source = `using Tickwarden; class Program { static void Main() { ${body} } }`;
  const running = (await compile(source, '-recurse:unity/Core/*.cs'))();
  const seen = await game.bob.sees((entities) => Object.values(entities).some((at) => at?.x));
  expect(Object.values(seen)).toEqual([{ x: 1, y: 0, z: 2 }]);
  await game.join('ada');
  expect((await running).stderr).toBe('');
});

it("plays the guide's game with the manual's first script", async () => {
  const rules = await writeGame(blocksOf('docs/guide.md', 'ts game.ts')[0]);
  await symlink(resolve('node_modules'), join(dirname(rules), 'node_modules'));
  const { url } = await startWithAda({ game: rules });
  const source = `${UNITY_SNIPPET}
    class Program
    {
        static void Main()
        {
            var game = new GameObject().AddComponent<Game>();
            game.Manager = new GameObject().AddComponent<NetworkManager>();
            game.Manager.Url = "${url}";
            game.Hero = new GameObject().AddComponent<Health>().GetComponent<NetworkEntity>();
            var log = new System.IO.StringWriter();
            System.Console.SetError(log);
            // It has connected, and has logged an event and a result.
            while (log.ToString().Split('\\n').Length < 4 && Engine.Problems.Count == 0)
            {
                Engine.Frame();
                System.Threading.Thread.Sleep(2);
            }
            System.Console.Write(log + string.Concat(Engine.Problems));
        }
    }`;
  const libraries = ['UnityEngine', 'Tickwarden.Core', 'Tickwarden.Unity'];
  const references = libraries.map((name) => `-r:${built('native', name)}.dll`);
  const { stdout } = await (await compile(source, ...references))();
  expect(stdout.trim().split('\n').sort()).toEqual(['3', 'Tickwarden: Connected', 'ada']);
});
