import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const ASSEMBLIES = {
  'Tickwarden.Core': 'unity/Core',
  'Tickwarden.Unity': 'unity/Runtime',
  'Tickwarden.Editor': 'unity/Editor',
};

function mcs(output: string, folder: string, references: string[], ...flags: string[]) {
  const linked = references.map((name) => `-r:${join(output, '..', name)}.dll`);
  const target = output.endsWith('.exe') ? 'exe' : 'library';
  const args = [`-out:${output}`, `-target:${target}`, `-recurse:${folder}/*.cs`, ...linked];
  try {
    execFileSync('mcs', ['-debug', '-warnaserror', ...args, ...flags], { stdio: 'inherit' });
  } catch (error) {
    if (error.code === 'ENOENT') throw new Error('These tests need Mono: install mono-mcs');
    throw error;
  }
}

/** As Unity would: an assembly for each .asmdef, which sees only what that file lets it. */
function compileVariant(folder: string, defines: string, ...coreSources: string[]) {
  mkdirSync(folder);
  mcs(join(folder, 'UnityEngine.dll'), 'test/unity/double', []);
  for (const [name, source] of Object.entries(ASSEMBLIES)) {
    const definition = JSON.parse(readFileSync(join(source, `${name}.asmdef`), 'utf8'));
    const { references, noEngineReferences: isCore } = definition;
    mcs(
      join(folder, `${definition.name}.dll`),
      source,
      isCore ? references : [...references, 'UnityEngine'],
      `-define:${defines}`,
      // Makes a public member without a doc comment an error.
      `-doc:${join(folder, `${name}.xml`)}`,
      ...(isCore ? coreSources : []),
    );
  }
}

export default function setup({ provide }) {
  const root = mkdtempSync(join(tmpdir(), 'tickwarden-unity-'));
  const native = join(root, 'native');
  const game = ['UnityEngine', 'Tickwarden.Core', 'Tickwarden.Unity'];
  compileVariant(native, 'UNITY_STANDALONE', 'test/unity/Friend.cs');
  compileVariant(join(root, 'webgl'), 'UNITY_WEBGL;UNITY_2023_1_OR_NEWER');
  mcs(join(native, 'Assembly-CSharp.dll'), 'unity/Samples~', game);
  mcs(join(native, 'Scenarios.exe'), 'test/unity/scenarios', [...game, 'Assembly-CSharp']);
  provide('build', root);
  return () => rmSync(root, { recursive: true });
}
