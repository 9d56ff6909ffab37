import { appendFileSync, readdirSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';

const THREAD_ENTRIES = ['dist/src/channel/host-thread.js', 'dist/src/storage/worker.js'];

/** Bundles each src/web/NAME/main.ts or main.tsx into dist/pages/NAME.js and NAME.css. */
export async function bundlePages() {
  const { build } = await import('esbuild');
  const folders = readdirSync('src/web', { withFileTypes: true }).filter((e) => e.isDirectory());
  for (const { name } of folders) {
    const outfile = `dist/pages/${name}.js`;
    const { metafile } = await build({
      entryPoints: [`./src/web/${name}/main`],
      outfile,
      bundle: true,
      minify: true,
      format: 'esm',
      target: 'es2022',
      metafile: true,
    });
    appendFileSync(outfile, licences(Object.keys(metafile.inputs)));
  }
}

/**
 * Replaces each thread's entry with a bundle of itself. A thread loads its modules anew, and Kysely
 * alone has 250: as one file, they take a fraction of the time and the memory.
 */
export async function bundleThreads() {
  const { build } = await import('esbuild');
  for (const entry of THREAD_ENTRIES) {
    const { metafile } = await build({
      entryPoints: [entry],
      outdir: dirname(entry),
      allowOverwrite: true,
      bundle: true,
      platform: 'node',
      format: 'esm',
      // The drivers stay outside, and each is still loaded only for its own kind of database.
      external: ['libsql', 'mysql2'],
      splitting: true,
      chunkNames: 'chunks/[name]-[hash]',
      metafile: true,
    });
    appendFileSync(entry, licences(Object.keys(metafile.inputs)));
  }
}

/**
 * A bundle is a copy of its libraries, so it carries their licences.
 * @param {string[]} inputs
 * @returns {string}
 */
function licences(inputs) {
  const packages = inputs.flatMap(
    (file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? [],
  );
  const comments = [...new Set(packages)].flatMap((folder) =>
    readdirSync(folder)
      .filter((file) => /^licen[cs]e/i.test(file))
      .map((file) => readFileSync(`${folder}/${file}`, 'utf8').replaceAll('\r', ''))
      .map((text) => `/* ${folder.split('node_modules/').at(-1)}\n\n${text}*/\n`),
  );
  return comments.join('');
}
