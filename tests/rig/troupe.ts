import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { TestClock } from './clock.js';
import { Program } from './program.js';
import { copyQueueTemplate } from './queue-template.js';
import { scratchFolder } from './scratch.js';

export { CLI, PACKAGE, Program, STOPPED } from './program.js';

export const API_KEY = 'test-key-0123456789';

/**
 * One installation: a working folder, a home and settings, which outlive any one process.
 * Options: `comfy` (one server or several), `discord`, `redis`, `env`, `library` (files, in place of the starter
 * library), `disk` (a small one, to hold the home), `cold` to make the embedded queue from nothing, and `child`
 * to start the built program instead of running the source in this process.
 */
export class Troupe {
  /** The running Troupe: an `InProcess` or a `Program`. */
  program;
  url;
  /** The time of a Troupe in this process. It carries over a restart. */
  clock = new TestClock();
  #isChild;
  #lacksQueue;

  constructor({
    comfy = [],
    discord,
    redis,
    env = {},
    library,
    disk,
    cold = false,
    child = false,
    nodeOptions = [],
  } = {}) {
    this.#isChild = child;
    this.folder = scratchFolder();
    this.home = join(disk?.outside ?? this.folder, 'home');
    this.launcher = disk?.launcher;
    this.library = library ? scratchFolder(library) : join(this.home, 'library');
    this.nodeOptions = nodeOptions;
    this.env = {
      TROUPE_HOME: disk ? join(disk.inside, 'home') : this.home,
      TROUPE_PORT: '0',
      TROUPE_API_KEY: API_KEY,
      COMFYUI_URL:
        [comfy]
          .flat()
          .map(({ url }) => url)
          .join() || 'none',
      // An address that nothing can listen on, so that no test reaches the real services by default.
      CIVITAI_URL: 'http://127.0.0.1:0',
      DANBOORU_URL: 'http://127.0.0.1:0',
      // Loading the classifier takes a second. The tests that are about it switch it on.
      TROUPE_PIXEL_CHECK: 'off',
      ...(library && { TROUPE_LIBRARY: this.library }),
      ...(discord && { DISCORD_TOKEN: discord.token, DISCORD_API_URL: discord.apiUrl }),
      ...(redis && { REDIS_URL: redis.url }),
      ...env,
    };
    this.#lacksQueue = !cold && !redis;
  }

  spawn(args, env = {}) {
    // Only a child process opens the home's own queue, and only when no other Troupe runs there.
    if (this.#lacksQueue && (!this.program || this.program.hasExited)) {
      copyQueueTemplate(join(this.home, 'queue'));
      this.#lacksQueue = false;
    }
    return new Program(args, {
      env: { ...this.env, ...env },
      cwd: this.folder,
      nodeOptions: this.nodeOptions,
      launcher: this.launcher,
    });
  }

  /** Runs a command to its end. */
  async run(args, env = {}) {
    const program = this.spawn(args, env);
    const code = await program.exited;
    return { code, stdout: program.stdout, stderr: program.stderr };
  }

  /** Resolves once /readyz is happy or, with `ready: false`, once the API answers. */
  async start({ ready = true, env = {}, child = this.#isChild } = {}) {
    this.url = await (child ? this.#startChild(env) : this.#startInProcess(env));
    if (ready) await this.ready();
    return this;
  }

  #startChild(env) {
    const program = this.spawn(['start'], env);
    const file = join(this.home, 'instance.json');
    this.program = program;
    return program.until('the API', () => {
      const instance = existsSync(file) && tryToRead(file);
      return instance?.pid === program.child.pid && instance.url;
    });
  }

  async #startInProcess(env) {
    // Not at the top, so that whoever starts only the built program does not load the source too.
    const { InProcess } = await import('./in-process.js');
    this.program = new InProcess();
    return this.program.start({ env: { ...this.env, ...env }, cwd: this.folder, clock: this.clock });
  }

  /** The services of a Troupe in this process. */
  get services() {
    return this.program.services;
  }

  ready() {
    return this.program.until('/readyz', async () => (await this.get('/readyz')).status === 200);
  }

  /** Resolves to the exit code. */
  stop() {
    return this.program?.stop();
  }

  /** Takes the options of `start`. With `child: true`, a test on a shared stage gets a Troupe that it can kill. */
  async restart(options = {}) {
    await this.stop();
    return this.start(options);
  }

  kill() {
    if (!this.program.child) throw new Error('Only a child process can be killed. Start Troupe with `child: true`.');
    return this.program.signal('SIGKILL');
  }

  /** Ends Troupe the quickest way, if it runs. For tidying up after a test. */
  close() {
    return this.program?.child ? this.kill() : this.stop();
  }

  /** `body` is parsed when it is JSON. A header set to undefined is left out. */
  async request(method, path, body = undefined, headers = {}) {
    const isRaw = typeof body === 'string' || Buffer.isBuffer(body);
    const all = { 'x-api-key': API_KEY, ...(body !== undefined && { 'content-type': 'application/json' }), ...headers };
    const response = await fetch(this.url + path, {
      method,
      headers: Object.entries(all).filter(([, value]) => value !== undefined),
      body: isRaw ? body : JSON.stringify(body),
    });
    const bytes = Buffer.from(await response.arrayBuffer());
    const isJson = bytes.length > 0 && response.headers.get('content-type')?.includes('json');
    return { status: response.status, headers: response.headers, bytes, body: isJson ? JSON.parse(bytes) : undefined };
  }

  get(path, headers = {}) {
    return this.request('GET', path, undefined, headers);
  }

  post(path, body = undefined, headers = {}) {
    return this.request('POST', path, body, headers);
  }

  /** Queues a selection over HTTP and returns the job ids. */
  async generate(selection) {
    const { status, body } = await this.post('/api/v1/generate', selection);
    if (status !== 202) throw new Error(`Refused with ${status}: ${body.error}`);
    return body.jobs.map(({ job_id }) => job_id);
  }

  /** The job, once its status is one of those given. */
  job(id, statuses = ['done', 'failed', 'cancelled']) {
    return this.program.until(`job ${id} to be ${statuses}`, async () => {
      const { body } = await this.get(`/api/v1/job/${id}`);
      return [statuses].flat().includes(body.status) && body;
    });
  }
}

export function startTroupe(options = {}) {
  return new Troupe(options).start(options);
}

function tryToRead(file) {
  try {
    return JSON.parse(readFileSync(file, 'utf8'));
  } catch {
    // A starting Troupe removes its predecessor's file.
    return undefined;
  }
}
