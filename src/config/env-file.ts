import { existsSync, readFileSync } from 'node:fs';

export interface Assignment {
  readonly value: string;
  readonly line: number;
}

// dotenv and `util.parseEnv` skip a line that they cannot read, and cut a password short at its
// first #. Here every line is understood or reported, and # starts a comment only after a space.
const IGNORED = /^\s*(#|$)/;
const ASSIGNMENT = /^\s*(?:export\s+)?([A-Za-z_][\w.-]*)\s*=(.*)$/s;
const QUOTED = /^(["'])(.*?)\1\s*(#.*)?$/s;

/** The assignments in a `.env` file, by upper-case name. A missing file has none. */
export function readEnvFile(file: string): Map<string, Assignment> {
  const lines = decode(read(file)).split(/\r\n|\r|\n/);
  const assignments = new Map<string, Assignment>();
  for (const [index, text] of lines.entries()) {
    if (IGNORED.test(text)) continue;
    const line = index + 1;
    // The line itself is never quoted: it may hold a password.
    const fail = (problem: string): never => {
      throw new Error(`Line ${line} of ${file} ${problem}`);
    };
    if (/[\0\uFFFD]/.test(text)) fail('is not UTF-8 or UTF-16 text: save the file as UTF-8');
    const [, name = '', rest = ''] =
      ASSIGNMENT.exec(text) ?? fail('is not a setting: write NAME=value, or start it with #');
    assignments.set(name.toUpperCase(), { value: unquote(rest, fail), line });
  }
  return assignments;
}

function unquote(rest: string, fail: (problem: string) => never): string {
  const text = rest.trim();
  if (/^[“”„‘’«]/.test(text)) fail('has curly quotes: use straight ones');
  if (!/^["']/.test(text)) return rest.replace(/\s#.*/s, '').trim();
  return QUOTED.exec(text)?.[2] ?? fail('has a quoted value that does not end with its quote');
}

function read(file: string): Buffer {
  try {
    return readFileSync(file);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code !== 'ENOENT') throw new Error(`Cannot read ${file}: ${message}`);
    // Notepad adds the extension, and Explorer hides it.
    if (existsSync(`${file}.txt`)) throw new Error(`Found ${file}.txt: rename it to .env`);
    return Buffer.alloc(0);
  }
}

/** The file starts with a byte-order mark or with ASCII, so two bytes tell its encoding. */
function decode(bytes: Buffer): string {
  const [first, second] = bytes;
  if (first === 0xff || second === 0) return new TextDecoder('utf-16le').decode(bytes);
  if (first === 0xfe || first === 0) return new TextDecoder('utf-16be').decode(bytes);
  return new TextDecoder().decode(bytes);
}
