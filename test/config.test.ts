import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { hostname, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import fc from 'fast-check';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { configure, loadConfig } from '#src/config';
import { SETTINGS, variableName } from '#src/config/settings';

let cwd: string;
beforeEach(() => {
  cwd = mkdtempSync(join(tmpdir(), 'tickwarden-config-'));
});
afterEach(() => {
  rmSync(cwd, { recursive: true });
  vi.unstubAllEnvs();
});

const fromEnv = (env) => loadConfig({}, env, cwd);

function fromFile(content, env = {}, overrides = {}) {
  writeFileSync(join(cwd, '.env'), content);
  return loadConfig(overrides, env, cwd);
}

describe('sources', () => {
  test('with nothing set, the server stays on loopback and keeps its data in ./data', () => {
    const config = fromEnv({});
    expect(config).toMatchObject({ host: '127.0.0.1', adminHost: '127.0.0.1', port: 4000 });
    expect(config).toMatchObject({ dataDir: join(cwd, 'data'), nodeName: `${hostname()}:4000` });
    expect(config).not.toHaveProperty('databaseUrl');
  });

  test('an override beats the environment, which beats .env', () => {
    const file = 'PORT=1\nHTTP_PORT=1\nADMIN_PORT=1';
    const config = fromFile(file, { PORT: '2', HTTP_PORT: '2' }, { port: 0 });
    expect(config).toMatchObject({ port: 0, httpPort: 2, adminPort: 1 });
  });

  test('a blank value leaves the choice to the next source', () => {
    const config = fromFile('PORT=1\nTIME_STEP=\nGAME=""', { PORT: ' ' }, { port: undefined });
    expect(config).toMatchObject({ port: 1, timeStep: 100 });
    expect(config).not.toHaveProperty('game');
  });

  test("UElixir's lower-case names work, and yield to the upper-case ones", () => {
    const config = fromFile('channel_count=3', { port: '1', PORT: '2', time_step: '5' });
    expect(config).toMatchObject({ port: 2, timeStep: 5, channelCount: 3 });
  });

  test('configure() ignores the environment, and accepts its own result', () => {
    vi.stubEnv('PORT', '1');
    const config = configure({ allowSignup: false, game: 'game.ts', resumeGrace: 0 });
    expect(config).toMatchObject({ port: 4000, allowSignup: false, resumeGrace: 0 });
    expect(config.game).toBe(resolve('game.ts'));
    expect(configure(config)).toEqual(config);
  });
});

describe('bad values', () => {
  test.each([
    ['PORT', '65536'],
    ['PORT', '4000abc'],
    ['PORT', '0x10'],
    ['PORT', '40\n00'],
    ['TIME_STEP', '0'],
    ['TIME_STEP', '16.7'],
    ['MAX_CONNECTIONS', '10,000'],
    ['VIEW_RADIUS', '1,5'],
    ['VIEW_RADIUS', '-1'],
    ['ALLOW_SIGNUP', 'maybe'],
    ['HOST', 'localhost:4000'],
    ['HOST', '10.0.0.256'],
    ['DATA_DIR', '~/data'],
    ['ARGON2_MEMORY_KIB', '7'],
    ['LOG_LEVEL', 'loud'],
  ])('%s=%j is refused in one line that says what it takes', (name, value) => {
    expect(() => fromEnv({ [name]: value })).toThrow(new RegExp(`^${name} takes .+, not ".+"$`));
  });

  test.each([
    ['DATABASE_URL', 'postgres://me:hunter2@db/game'],
    ['DATABASE_URL', 'mysql://me:hunter2@db'],
    ['DATABASE_URL', 'mysql://me:hunter2#@db/game'],
    ['DATABASE_URL', 'mysql://me:12/hunter2@db/game'],
    ['DATABASE_URL', 'mysql://me:hunter2%@db/game'],
    ['ADMIN_TOKEN', 'my hunter2'],
  ])('%s=%s is refused without being repeated', (name, value) => {
    expect(() => fromEnv({ [name]: value })).toThrow(new RegExp(`^${name} takes (?!.*hunter2)`));
  });

  test('the error says where the value came from', () => {
    expect(() => fromEnv({ port: 'x' })).toThrow('PORT (set as port) takes');
    expect(() => fromFile('# Ports\nPORT=x')).toThrow('PORT (line 2 of .env) takes');
    expect(() => configure({ port: -1 })).toThrow('PORT (the option port) takes');
    expect(() => configure({ prot: 1 })).toThrow('There is no setting "prot"');
  });
});

describe('.env', () => {
  const text = 'PORT=5000\nGAME=jeux/café.ts\n';
  const utf16 = (content) => Buffer.from(content, 'utf16le');

  test.each([
    ['a byte-order mark', `\uFEFF${text}`],
    ['UTF-16', utf16(`\uFEFF${text}`)],
    ['UTF-16 without a mark', utf16(text)],
    ['big-endian UTF-16', utf16(`\uFEFF${text}`).swap16()],
    ['CRLF', text.replaceAll('\n', '\r\n')],
    ['CR', text.replaceAll('\n', '\r')],
    ['quotes', `PORT="5000"\nGAME='jeux/café.ts' # mine`],
    ['spaces', '  PORT = 5000\u00A0\n\n\tGAME =\tjeux/café.ts  # mine'],
    ['export', 'export PORT=5000\nexport GAME=jeux/café.ts'],
    ['a comment in a legacy code page', Buffer.from([0x23, 0xe9, 0x0a, ...Buffer.from(text)])],
  ])('a file with %s is read', (_, content) => {
    expect(fromFile(content)).toMatchObject({ port: 5000, game: join(cwd, 'jeux/café.ts') });
  });

  test('a value keeps its #, $, = and backslashes, with or without quotes', () => {
    const values = fc.string({ unit: fc.constantFrom(...'an#$=\\{}'), minLength: 1 });
    fc.assert(
      fc.property(values, fc.constantFrom('', '"', "'"), (value, quote) => {
        expect(fromFile(`ADMIN_TOKEN=${quote}${value}${quote} # note`).adminToken).toBe(value);
      }),
    );
  });

  test.each([
    ['PORT 5000', 'is not a setting'],
    ['PORT: 5000', 'is not a setting'],
    ['$env:PORT=5000', 'is not a setting'],
    ['ADMIN_TOKEN="hunter2', 'does not end with its quote'],
    ['ADMIN_TOKEN=“hunter2”', 'curly quotes'],
    [Buffer.from('GAME=café.ts', 'latin1'), 'save the file as UTF-8'],
    [utf16('PORT=5000'), 'save the file as UTF-8'],
  ])('a line that cannot be read is named, not skipped: %#', (line, cause) => {
    const content = Buffer.concat([Buffer.from('HOST=::\n'), Buffer.from(line)]);
    expect(() => fromFile(content)).toThrow(new RegExp(`^Line 2 of .*\\.env .*${cause}`));
  });

  test('a file saved as .env.txt, or a folder called .env, is pointed out', () => {
    writeFileSync(join(cwd, '.env.txt'), text);
    expect(() => fromEnv({})).toThrow('rename it to .env');
    mkdirSync(join(cwd, '.env'));
    expect(() => fromEnv({})).toThrow(/^Cannot read .*\.env: /);
  });
});

describe('the files that list settings', () => {
  const read = (file) => readFileSync(new URL(`../${file}`, import.meta.url), 'utf8');
  const names = Object.keys(SETTINGS).map(variableName);

  test('docs/configuration.md gives every setting with its default', () => {
    const page = read('docs/configuration.md').replace(/ +/g, ' ');
    for (const [key, setting] of Object.entries(SETTINGS)) {
      const value = setting.default ? `\`${setting.default}\`` : '';
      expect(page).toContain(`| \`${variableName(key)}\` | ${value}`);
    }
  });

  test('Compose passes on every setting except those that are fixed in the container', () => {
    const compose = read('docker-compose.yml');
    const fixed = /^(HOST|PORT|DATA_DIR|DATABASE_URL)$|_(HOST|PORT)$/;
    const missing = names.filter((name) => !compose.includes(` ${name}: \${${name}:-}`));
    expect(missing.filter((name) => !fixed.test(name))).toEqual([]);
  });

  test(".env.example points at Compose's MySQL and ships no admin token", () => {
    const config = fromFile(read('.env.example'));
    const { hostname, port, password } = new URL(config.databaseUrl);
    expect(read('docker-compose.yml')).toContain(`"${hostname}:\${MYSQL_PORT:-${port}}:3306"`);
    expect(read('docker-compose.yml')).toContain(`\${MYSQL_PASSWORD:-${password}}`);
    expect(config).not.toHaveProperty('adminToken');
  });
});
