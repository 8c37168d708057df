import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { mkdtemp, rmdir, statfs } from 'node:fs/promises';
import { createServer } from 'node:net';
import { dirname, join } from 'node:path';
import { codeOf, UserError } from '../../core/base/common/errors.js';
import { assertSound } from '../../core/base/db/soundness.js';
import { DATABASE_FILE } from '../../core/base/home/home.js';
import type { Settings } from '../../core/base/settings/schema.js';
import { type Finding, fail, ok, warn } from './finding.js';

const GB = 1024 ** 3;
const TOO_LITTLE_GB = 0.2;
const LITTLE_GB = 2;

/** Makes no home: before the first start, the nearest folder that exists stands in for it. */
export async function checkDisk(home: string): Promise<Finding> {
  let folder = home;
  while (!existsSync(folder) && dirname(folder) !== folder) folder = dirname(folder);
  try {
    // Windows reports every folder as writable, so the only test is to write.
    await rmdir(await mkdtemp(join(folder, '.troupe-')));
  } catch (error) {
    return fail(
      'disk',
      `Troupe cannot write to ${home} (${codeOf(error)}).`,
      'Set TROUPE_HOME to a folder that it can.',
    );
  }
  const { bavail, bsize } = await statfs(folder);
  const free = (bavail * bsize) / GB;
  const detail = `${home} has ${free.toFixed(1)} GB free.`;
  if (free >= LITTLE_GB) return ok('disk', detail);
  return (free < TOO_LITTLE_GB ? fail : warn)('disk', detail, 'Free some space, and set TROUPE_DISK_BUDGET_MB.');
}

export async function checkDatabase(home: string): Promise<Finding> {
  try {
    const file = join(home, DATABASE_FILE);
    if (existsSync(home)) assertSound(file);
    return ok('database', 'It shows no damage.');
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    const [, cause = '', fix = ''] = /^(.*?\.) (?=[A-Z])(.*)$/s.exec(error.message) ?? [];
    return fail('database', cause, fix);
  }
}

export async function checkPort({ TROUPE_HOST: host, TROUPE_PORT: port }: Settings): Promise<Finding> {
  const server = createServer().listen(port, host);
  try {
    await once(server, 'listening');
    await once(server.close(), 'close');
    return ok('port', `Troupe is not running, and can listen on ${host}:${port}.`);
  } catch (error) {
    return fail(
      'port',
      `Troupe cannot listen on ${host}:${port} (${codeOf(error)}).`,
      'Change TROUPE_PORT or TROUPE_HOST.',
    );
  }
}
