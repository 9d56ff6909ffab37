// Gives each file and folder of the Unity package a .meta file, if it has none. Move a .meta with
// its file: users' scenes refer to scripts by the GUID inside.
import { randomBytes } from 'node:crypto';
import { existsSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { basename, extname, join } from 'node:path';

const SCRIPT = `MonoImporter:
  externalObjects: {}
  serializedVersion: 2
  defaultReferences: []
  executionOrder: 0
  icon: {instanceID: 0}`;

const WEBGL_PLUGIN = `PluginImporter:
  externalObjects: {}
  serializedVersion: 2
  iconMap: {}
  executionOrder: {}
  defineConstraints: []
  isPreloaded: 0
  isOverridable: 0
  isExplicitlyReferenced: 0
  validateReferences: 1
  platformData:
  - first:
      Any:
    second:
      enabled: 0
      settings: {}
  - first:
      WebGL: WebGL
    second:
      enabled: 1
      settings: {}`;

function importerOf(path) {
  const plain = (name) => `${name}:\n  externalObjects: {}`;
  if (statSync(path).isDirectory()) return `folderAsset: yes\n${plain('DefaultImporter')}`;
  if (basename(path) === 'package.json') return plain('PackageManifestImporter');
  const importers = {
    '.cs': SCRIPT,
    '.jslib': WEBGL_PLUGIN,
    '.asmdef': plain('AssemblyDefinitionImporter'),
  };
  return importers[extname(path)] ?? plain('TextScriptImporter');
}

for (const name of readdirSync('unity', { recursive: true })) {
  const path = join('unity', name);
  // Unity does not import a folder whose name ends in a tilde.
  if (/(\.meta|~)$/.test(path) || existsSync(`${path}.meta`)) continue;
  const head = `fileFormatVersion: 2\nguid: ${randomBytes(16).toString('hex')}`;
  const tail = '  userData:\n  assetBundleName:\n  assetBundleVariant:';
  // Unity writes a space after a key with no value, and cannot parse a plugin's `Any:` without it.
  const meta = `${head}\n${importerOf(path)}\n${tail}\n`;
  writeFileSync(`${path}.meta`, meta.replace(/^ +(Any|userData|assetBundle\w+):$/gm, '$& '));
}
