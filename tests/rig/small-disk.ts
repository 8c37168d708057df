import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { available } from './requirement.js';
import { scratchFolder } from './scratch.js';

const UNSHARE = ['--user', '--map-root-user', '--mount'];
const MOUNT = 'mount -t tmpfs -o size=160m tmpfs "$0"';

export function canMakeSmallDisk() {
  const works = (command, ...args) => spawnSync(command, args).status === 0;
  const present = works('nsenter', '--version') && works('unshare', ...UNSHARE, 'sh', '-c', MOUNT, scratchFolder());
  return available('a small disk', present, 'They run on Linux, with util-linux and user namespaces.', {
    optional: true,
  });
}

/** A tmpfs in a mount namespace of its own. It needs no root, and goes with the test process however that ends. */
export async function startSmallDisk() {
  const inside = scratchFolder();
  const holder = spawn('unshare', [...UNSHARE, 'sh', '-c', `${MOUNT} && echo mounted && exec cat`, inside]);
  await once(holder.stdout, 'data');
  const outside = join(`/proc/${holder.pid}/root`, inside);
  const ballast = join(outside, 'ballast');
  return {
    /** Its path for a program that was started through `launcher`. */
    inside,
    /** Its path for the test. */
    outside,
    launcher: ['nsenter', `--target=${holder.pid}`, '--user', '--mount', '--preserve-credentials', '--wd=.'],
    fill() {
      try {
        for (;;) appendFileSync(ballast, Buffer.alloc(1 << 20));
      } catch (error) {
        if (error.code !== 'ENOSPC') throw error;
      }
    },
    free: () => rmSync(ballast),
    close: () => void holder.stdin.end(),
  };
}
