import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'dotenv';
import { writeAtomically } from '../common/atomic-write.js';
import { decodeText } from '../common/decode-text.js';
import { describeSettings } from './reference.js';

/** Notepad adds `.txt` to the name, and Windows then hides it. */
const FILE_NAMES = ['.env', '.env.txt'];
const COMMENT_WIDTH = 118;

export function readEnvFile(folder: string): [string, string][] {
  const file = findEnvFile(folder);
  if (!file) return [];
  return Object.entries(parse(decodeText(readFileSync(file)))).map(([name, value]) => [
    name.toUpperCase(),
    // No setting spans lines, so these were the backslashes of a quoted Windows path such as "C:\new".
    value.replaceAll('\n', '\\n').replaceAll('\r', '\\r'),
  ]);
}

/** Sets these values and keeps every other line. A new file starts as the example. Returns the file's path. */
export async function updateEnvFile(folder: string, values: Record<string, string>): Promise<string> {
  const existing = findEnvFile(folder);
  const lines = (existing ? decodeText(readFileSync(existing)) : exampleEnvFile()).trimEnd().split('\n');
  for (const [name, value] of Object.entries(values)) {
    const lastWith = (start: string): number =>
      lines.findLastIndex((line) => new RegExp(`^\\s*${start}${name}\\s*=`, 'i').test(line));
    const at = [lastWith('(?:export\\s+)?'), lastWith('#\\s*'), lines.length].find((index) => index >= 0) as number;
    lines[at] = `${name}=${/[\s#]/.test(value) ? `'${value}'` : value}`;
  }
  const file = existing ?? join(folder, '.env');
  await writeAtomically(file, `${lines.join('\n')}\n`, 0o600);
  return file;
}

/** Every setting, commented out at its default. */
export function exampleEnvFile(): string {
  const blocks = describeSettings().map(({ name, meaning, byDefault }) => {
    const comment = meaning.match(new RegExp(`\\S.{0,${COMMENT_WIDTH - 2}}(?=\\s|$)`, 'g')) ?? [];
    return [...comment, `${name}=${byDefault}`].map((line) => `# ${line}\n`).join('');
  });
  return ['# Copy this file to .env, and remove the "# " before each setting that you change.\n', ...blocks].join('\n');
}

function findEnvFile(folder: string): string | undefined {
  const files = readdirSync(folder, { withFileTypes: true }).filter((entry) => !entry.isDirectory());
  const [file] = FILE_NAMES.flatMap((name) => files.filter((entry) => entry.name.toLowerCase() === name));
  return file && join(folder, file.name);
}
