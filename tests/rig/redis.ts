import { spawn, spawnSync } from 'node:child_process';
import { freePort } from './free-port.js';
import { scratchFolder } from './scratch.js';

const HOST = '127.0.0.1';
const NO_PERSISTENCE = ['--save', '', '--appendonly', 'no'];

export function redisInstalled() {
  return spawnSync('redis-server', ['--version']).status === 0;
}

/** A private Redis on a free loopback port, which keeps nothing on disk. */
export async function startRedis() {
  const port = await freePort();
  let stop = await launch(port);
  return {
    url: `redis://${HOST}:${port}`,
    stop: () => stop(),
    /** Comes back at the same address with every key gone. Also works after `stop()`. */
    async restartEmpty() {
      await stop();
      stop = await launch(port);
    },
  };
}

async function launch(port) {
  const options = ['--bind', HOST, '--port', String(port), '--dir', scratchFolder(), ...NO_PERSISTENCE];
  const child = spawn('redis-server', options, { stdio: ['ignore', 'pipe', 'pipe'] });
  const kill = () => child.kill('SIGKILL');
  process.once('exit', kill);
  const closed = new Promise((resolve) => child.once('close', resolve));
  void closed.then(() => process.off('exit', kill));

  await new Promise((resolve, reject) => {
    let output = '';
    const read = (chunk) => {
      output += chunk;
      if (/ready to accept connections/i.test(output)) resolve();
    };
    child.stdout.on('data', read);
    child.stderr.on('data', read);
    child.once('error', reject);
    void closed.then(() => reject(new Error(`redis-server stopped before it was ready:\n${output}`)));
  });

  return async () => {
    kill();
    await closed;
  };
}
