import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { mkdir, symlink } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { expect, it } from 'vitest';
import { scratchFolder } from '../support/server.js';
import { built, scenario } from './support.js';

const read = (path: string) => readFileSync(path, 'utf8');
const guidOf = (asset: string) => /^guid: ([0-9a-f]{32})$/m.exec(read(`unity/${asset}.meta`))?.[1];
const manifest = JSON.parse(read('unity/package.json'));

it('has a .meta with a GUID of its own for every asset, and no other', () => {
  const paths = readdirSync('unity', { recursive: true, encoding: 'utf8' });
  const assets = paths.filter((path) => !/(\.meta|~)$/.test(path));
  expect(
    paths.filter((path) => path.endsWith('.meta')).sort(),
    'Run: node test/unity/write-metas.mjs',
  ).toEqual(assets.map((path) => `${path}.meta`).sort());
  expect(new Set(assets.map(guidOf).filter(Boolean)).size).toBe(assets.length);
});

it("writes the plugin's empty keys as Unity's own parser needs them, with a space", () => {
  const keys = read('unity/Plugins/WebGL/Tickwarden.jslib.meta').match(/^ +(Any|user|asset).*/gm);
  expect(keys.map((line) => line.trimStart())).toEqual([
    'Any: ',
    'userData: ',
    'assetBundleName: ',
    'assetBundleVariant: ',
  ]);
});

it('keeps the GUIDs by which scenes, prefabs and assemblies refer to it', () => {
  const assets = [
    'Core/Tickwarden.Core.asmdef',
    'Runtime/Tickwarden.Unity.asmdef',
    'Runtime/NetworkEntity.cs',
    'Runtime/NetworkManager.cs',
    'Runtime/NetworkTransform.cs',
  ];
  expect(assets.map(guidOf)).toEqual([
    'ef956ca07eec339de319d82c9f9a1e93',
    'a9b213a4c3197b0dc17d9574d82f7b0a',
    '6c67bfc3360dabf5faca0b7af25b27aa',
    'a9bad7a3345c40e3fb32d37fd8408923',
    '5a42358463f3c651cb09198689105de0',
  ]);
});

it("has the server's version, its samples, and no dependency", () => {
  expect(manifest.version).toBe(JSON.parse(read('package.json')).version);
  expect(manifest.samples.map(({ path }) => existsSync(join('unity', path)))).toEqual([true]);
  expect(manifest.dependencies).toBeUndefined();
});

it('has no static field', () => scenario('Builds.NoStaticState'));

it("tells Unity's linker to keep itself, vectors, and each assembly that uses it", async () => {
  const project = await scratchFolder();
  for (const folder of ['Packages', 'Temp']) await mkdir(join(project, folder));
  await symlink(resolve('unity'), join(project, 'Packages', manifest.name));
  const kept = [];
  await scenario('Builds.LinkXml', [project], {
    generated(xml) {
      for (const [, name] of xml.matchAll(/fullname="(.+?)" preserve="all"/g)) kept.push(name);
    },
  });
  expect(kept).toContain('UnityEngine.Vector3');
  expect(kept.filter((name) => !name.startsWith('UnityEngine.')).sort()).toEqual([
    'Assembly-CSharp',
    'Scenarios',
    'Tickwarden.Core',
    'Tickwarden.Unity',
  ]);
});

it('uses no thread, timer, task or socket in a WebGL build', () => {
  // An assembly's metadata holds the namespace of every type that it uses.
  const uses = (variant, name) =>
    readFileSync(built(variant, name), 'latin1').match(/System\.(Net|Threading|Timers)/g) ?? [];
  expect(uses('native', 'Tickwarden.Core.dll')).toContain('System.Net');
  expect(uses('webgl', 'Tickwarden.Core.dll')).toEqual([]);
  expect(uses('webgl', 'Tickwarden.Unity.dll')).toEqual([]);
});
