import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, statSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';

/**
 * A stage of the build. A folder stands for its file system, and this machine for its base image.
 * @typedef {object} Stage
 * @property {string} root
 * @property {string} cwd
 * @property {NodeJS.ProcessEnv} env
 * @property {string} [user]
 * @property {string[]} [entrypoint]
 * @property {string[]} [cmd]
 * @property {string[]} [healthcheck]
 */

/**
 * Carries out ./Dockerfile under `scratch`, and fails on anything that it does not understand.
 * @param {string} scratch
 * @returns {Stage} The last stage.
 */
export function carryOutDockerfile(scratch) {
  /** @type {Map<string, string>} What COPY can read from, by the name after `--from`. */
  const roots = new Map([['', copyContext(join(scratch, 'context'))]]);
  /** @type {Stage | undefined} */
  let stage;
  for (const line of linesOf('Dockerfile')) {
    console.log(line);
    const [instruction = '', ...words] = line.split(/\s+/);
    if (instruction === 'FROM') {
      const [base = '', , name = 'image'] = words;
      const major = Number.parseInt(process.versions.node, 10);
      assert.ok(base.startsWith(`node:${major}-`), `Node ${major} cannot stand for ${base}`);
      const root = join(scratch, name);
      roots.set(name, root);
      stage = { root, cwd: root, env: { PATH: process.env.PATH } };
    } else {
      assert.ok(stage, 'The Dockerfile must start with FROM');
      carryOut(instruction, words, stage, roots);
    }
  }
  assert.ok(stage, 'The Dockerfile is empty');
  return stage;
}

/**
 * @param {string} instruction
 * @param {string[]} words
 * @param {Stage} stage
 * @param {Map<string, string>} roots
 */
function carryOut(instruction, words, stage, roots) {
  const text = words.join(' ');
  switch (instruction) {
    case 'WORKDIR':
      stage.cwd = inside(stage, text);
      mkdirSync(stage.cwd, { recursive: true });
      break;
    case 'COPY':
      copy(words, stage, roots);
      break;
    case 'RUN':
      run(text, stage);
      break;
    case 'ENV':
      for (const [name = '', value = ''] of words.map((word) => word.split('='))) {
        const rooted = value.startsWith('/') ? stage.root + value : value;
        stage.env[name] = rooted.replace(/\$(\w+)/g, (_, other) => stage.env[other] ?? '');
      }
      break;
    case 'USER':
      stage.user = text;
      break;
    case 'ENTRYPOINT':
      stage.entrypoint = JSON.parse(text);
      break;
    case 'CMD':
      stage.cmd = JSON.parse(text);
      break;
    case 'HEALTHCHECK':
      stage.healthcheck = JSON.parse(words.slice(words.indexOf('CMD') + 1).join(' '));
      break;
    case 'EXPOSE':
    case 'VOLUME':
      break; // Only an engine acts on these.
    default:
      assert.fail(`${instruction} is not supported`);
  }
}

/**
 * @param {string} script
 * @param {Stage} stage
 */
function run(script, { cwd, env }) {
  assert.doesNotMatch(
    script,
    /(^|[\s=>"'])[/~]/,
    'An absolute path would leave the scratch folder',
  );
  const prelude = process.getuid?.() === 0 ? '' : 'chown() { :; }; '; // Only root may chown.
  execFileSync('sh', ['-c', prelude + script], {
    cwd,
    env: { ...process.env, ...env },
    stdio: 'inherit',
  });
}

/**
 * @param {string[]} words
 * @param {Stage} stage
 * @param {Map<string, string>} roots
 */
function copy(words, stage, roots) {
  const from = /^--from=(.+)/.exec(words[0] ?? '')?.[1] ?? '';
  const root = roots.get(from);
  assert.ok(root, `There is no stage ${from}`);
  const target = words.at(-1) ?? '';
  for (const name of words.slice(from ? 1 : 0, -1)) {
    const source = join(root, name);
    const into = statSync(source).isFile() && target.endsWith('/') ? basename(source) : '';
    cpSync(source, join(inside(stage, target), into), { recursive: true, verbatimSymlinks: true });
  }
}

/**
 * Copies what .dockerignore lets through.
 * @param {string} context
 */
function copyContext(context) {
  const [first, ...exceptions] = linesOf('.dockerignore');
  const isAllowList = first === '*' && exceptions.every((line) => line.startsWith('!'));
  assert.ok(isAllowList, '.dockerignore must be a * followed by exceptions');
  for (const name of exceptions.map((line) => line.slice(1))) {
    cpSync(name, join(context, name), { recursive: true });
  }
  return context;
}

/**
 * @param {Stage} stage
 * @param {string} path
 */
function inside({ root, cwd }, path) {
  return path.startsWith('/') ? join(root, path) : resolve(cwd, path);
}

/** @param {string} file */
function linesOf(file) {
  const text = readFileSync(file, 'utf8').replace(/^\s*#.*\n/gm, '');
  const lines = text.replace(/\\\n\s*/g, '').split('\n');
  return lines.filter((line) => line.trim() !== '');
}
