import { fork } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { claimHome, HomeInUseError } from '../../../../core/base/home/home.js';
import { scratchFolder } from '../../../rig/scratch.js';

async function holdElsewhere(folder) {
  const child = fork(new URL('./holder.ts', import.meta.url), [folder], { execArgv: ['--import', 'tsx'] });
  onTestFinished(() => void child.kill('SIGKILL'));
  const [message] = await Promise.race([once(child, 'message'), once(child, 'exit')]);
  expect(message).toBe('holding');
  return child;
}

function claim(folder) {
  const home = claimHome(folder);
  onTestFinished(() => home.release());
  return home;
}

function refusalOf(folder) {
  try {
    return claim(folder);
  } catch (error) {
    return error;
  }
}

const INSTANCE = { pid: 1, url: 'http://127.0.0.1:5782', key: 'key' };

describe('the home folder', () => {
  it('is made when it is missing', () => {
    const folder = join(scratchFolder(), 'new', 'hôme folder');
    expect(claim(folder).database).toBe(join(folder, 'troupe.db'));
    expect(existsSync(folder)).toBe(true);
  });

  it('refuses a second process, naming the first but not its key', async () => {
    const folder = scratchFolder();
    const holder = await holdElsewhere(folder);
    const error = refusalOf(folder);
    expect(error).toBeInstanceOf(HomeInUseError);
    expect(error.message).toContain(`(process ${holder.pid}, at http://127.0.0.1:5782) is using ${folder}`);
    expect(error.message).not.toContain('holder-key');
    expect(error.instance.key).toBe('holder-key');
  });

  it('is free at once when its holder is killed, and forgets that holder', async () => {
    const folder = scratchFolder();
    const holder = await holdElsewhere(folder);
    holder.kill('SIGKILL');
    await once(holder, 'exit');
    claim(folder);
    expect(refusalOf(folder)).toMatchObject({ code: 'conflict', instance: undefined });
  });

  it('passes to the next holder, whom a repeated release does not disturb', async () => {
    const folder = scratchFolder();
    const first = claimHome(folder);
    first.release();
    await claim(folder).announce(INSTANCE);
    first.release();
    expect(refusalOf(folder).instance).toEqual(INSTANCE);
  });

  it.skipIf(process.platform === 'win32')('keeps the key from other users', async () => {
    const folder = scratchFolder();
    await claim(folder).announce(INSTANCE);
    expect(statSync(join(folder, 'instance.json')).mode & 0o777).toBe(0o600);
  });

  it('names the setting to change when it cannot be made', () => {
    expect(refusalOf(join(scratchFolder({ file: 'text' }), 'file', 'home'))).toMatchObject({
      code: 'invalid_settings',
      message: expect.stringMatching(/cannot write to .*Set TROUPE_HOME/),
    });
  });
});
