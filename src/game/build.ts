import { createHash } from 'node:crypto';
import { SourceMap, type SourceMapping } from 'node:module';
import { dirname, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { BuildFailure, Plugin } from 'esbuild';
import { Failure } from '../actor/index.js';
import { BUNDLE_NAME } from './bundle-name.js';
import { culpritIn } from './check.js';

const BUNDLE_PLACE = /tickwarden-game\.mjs:(\d+):(\d+)/g;
const SERVICE_LOST = /The service (was stopped|is no longer running)/;

export class GameLoadError extends Failure {
  constructor(message: string) {
    super('game_load_failed', `The game does not load: ${message}`);
  }
}

/** One fixed version of a game, imports included: any thread can load it, whatever the files do. */
export class Build {
  readonly id: string;
  #map: SourceMap | undefined;

  constructor(
    readonly entry: string,
    readonly code: string,
    private readonly sourceMap: string,
    /** The files that it was made from. */
    readonly files: readonly string[],
  ) {
    this.id = createHash('sha256').update(code).digest('hex').slice(0, 8);
  }

  /** Rewrites the places in a stack trace to those in the developer's own source. */
  mapStack(stack: string): string {
    return stack.replace(BUNDLE_PLACE, (place, line, column) => this.#find(line, column) ?? place);
  }

  /** Explains an error that was thrown while loading, at the developer's own line if it has one. */
  loadError({ message, stack = '' }: Error): GameLoadError {
    const places = [...stack.matchAll(BUNDLE_PLACE)].map(([, line, col]) => this.#find(line, col));
    const place = places.find((place) => place && !place.includes('node_modules'));
    return new GameLoadError(
      `${place ?? this.#locate(culpritIn(stack)) ?? this.entry}: ${message}`,
    );
  }

  /** The place of a function, given its source. Imports come first in a bundle, so look from the end. */
  #locate(source: string | undefined): string | undefined {
    const index = source ? this.code.lastIndexOf(source) : -1;
    if (index < 0) return undefined;
    const lines = this.code.slice(0, index + 1).split('\n');
    return this.#find(String(lines.length), String(lines.at(-1)?.length));
  }

  #find(line: string | undefined, column: string | undefined): string | undefined {
    this.#map ??= new SourceMap(JSON.parse(this.sourceMap));
    const found: Partial<SourceMapping> = this.#map.findEntry(Number(line) - 1, Number(column) - 1);
    const { originalSource, originalLine = 0, originalColumn = 0 } = found;
    if (!originalSource) return undefined;
    const file = resolve(dirname(this.entry), decodeURIComponent(originalSource));
    return `${file}:${originalLine + 1}:${originalColumn + 1}`;
  }
}

/** Bundles a game module as it is on disk now. Fails with `GameLoadError`. */
export async function buildGame(entry: string): Promise<Build> {
  const { build, stop } = await import('esbuild');
  const folder = dirname(entry);
  const url = JSON.stringify(pathToFileURL(entry).href);
  const { outputFiles, metafile } = await build({
    entryPoints: [entry],
    absWorkingDir: folder,
    outfile: BUNDLE_NAME,
    bundle: true,
    write: false,
    metafile: true,
    platform: 'node',
    format: 'esm',
    target: `node${process.versions.node}`,
    sourcemap: 'external',
    sourcesContent: false,
    logLevel: 'silent',
    plugins: [SERVER_PACKAGES],
    define: {
      'import.meta.url': url,
      'import.meta.dirname': JSON.stringify(folder),
      __dirname: JSON.stringify(folder),
    },
    // Bundled CommonJS packages still `require` Node's own modules.
    banner: { js: `const require = (await import('node:module')).createRequire(${url});` },
    footer: { js: `//# sourceURL=${BUNDLE_NAME}` },
  }).catch(async (error: Error & Partial<BuildFailure>) => {
    // Its child process has died, and esbuild starts another only after `stop`.
    if (SERVICE_LOST.test(error.message)) await stop();
    const { text = error.message, location: at } = error.errors?.[0] ?? {};
    const place = at ? `${resolve(folder, at.file)}:${at.line}:${at.column + 1}` : entry;
    throw new GameLoadError(`${place}: ${text}`);
  });
  const output = (ending: string): string =>
    outputFiles.find(({ path }) => path.endsWith(ending))?.text ?? '';
  const files = Object.keys(metafile.inputs).map((file) => resolve(folder, file));
  return new Build(entry, output('.mjs'), output('.map'), files);
}

/** Lets a game with no node_modules of its own, such as a mounted one, use the server's. */
const SERVER_PACKAGES: Plugin = {
  name: 'server-packages',
  setup(build) {
    build.onResolve({ filter: /^(tickwarden\/game|zod(\/.*)?)$/ }, async (wanted) => {
      const { path, kind, resolveDir, pluginData: alreadyTrying } = wanted;
      if (alreadyTrying) return undefined;
      const own = await build.resolve(path, { kind, resolveDir, pluginData: true });
      if (own.errors.length === 0) return own;
      const here = dirname(fileURLToPath(import.meta.url));
      return build.resolve(path, { kind, resolveDir: here, pluginData: true });
    });
  },
};
