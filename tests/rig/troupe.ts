import { spawn } from 'node:child_process';
import { cpSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { scratchFolder } from './scratch.js';

/** The checkout, unless an installed package is under test. */
export const PACKAGE = process.env.TROUPE_TEST_PACKAGE ?? fileURLToPath(new URL('../..', import.meta.url));
export const CLI = join(PACKAGE, 'dist', 'cli', 'main.js');
const PATIENCE_MS = 60_000;
/** What a program needs to run at all. Nothing else is inherited, so a developer's own settings cannot leak in. */
const INHERITED = /^(PATH|SYSTEMROOT|TEMP|TMP|TMPDIR|HOME|USERPROFILE)$/i;

export const API_KEY = 'test-key-0123456789';
/** The exit code after SIGTERM. Windows has no signal that a child could handle, so there it is that of a kill. */
export const STOPPED = process.platform === 'win32' ? null : 0;

/** The built program as a child process. */
export class Program {
  stdout = '';
  stderr = '';
  hasExited = false;

  constructor(args, { env = {}, cwd, nodeOptions = [], launcher = [] }) {
    const inherited = Object.entries(process.env).filter(([name]) => INHERITED.test(name));
    const [command, ...words] = [...launcher, process.execPath, ...nodeOptions, CLI, ...args];
    this.child = spawn(command, words, {
      cwd,
      env: { ...Object.fromEntries(inherited), ...env },
    });
    for (const name of ['stdout', 'stderr']) {
      this.child[name].setEncoding('utf8').on('data', (text) => {
        this[name] += text;
      });
    }
    const kill = () => this.child.kill('SIGKILL');
    process.setMaxListeners(0).once('exit', kill);
    /** Resolves to the exit code, which is null after a kill. */
    this.exited = new Promise((resolve) => this.child.once('close', resolve)).finally(() => {
      this.hasExited = true;
      process.off('exit', kill);
    });
  }

  /** Polls until `check` gives something truthy. Fails with the program's log if it exits or takes too long. */
  async until(what, check) {
    for (const deadline = Date.now() + PATIENCE_MS; ; await sleep(20)) {
      const wasOver = this.hasExited || Date.now() > deadline;
      const found = await check();
      if (found) return found;
      if (wasOver) throw new Error(`Gave up waiting for ${what}. Troupe said:\n${this.stderr.slice(-4000)}`);
    }
  }

  logged(pattern) {
    return this.until(`a log line matching ${pattern}`, () => this.stderr.match(pattern));
  }

  signal(name) {
    this.child.kill(name);
    return this.exited;
  }
}

/**
 * One installation: a working folder, a home and settings, which outlive any one process.
 * Options: `comfy` (one server or several), `discord`, `redis`, `env`, `library` (files, in place of the starter
 * library), `disk` (a small one, to hold the home), and `cold` to make the embedded queue from nothing.
 */
export class Troupe {
  /** The running `troupe start`. */
  program;
  url;

  constructor({ comfy = [], discord, redis, env = {}, library, disk, cold = false, nodeOptions = [] } = {}) {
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
      ...(library && { TROUPE_LIBRARY: this.library }),
      ...(discord && { DISCORD_TOKEN: discord.token, DISCORD_API_URL: discord.apiUrl }),
      ...(redis && { REDIS_URL: redis.url }),
      ...env,
    };
    const template = process.env.TROUPE_TEST_QUEUE_TEMPLATE;
    if (template && !cold && !redis) cpSync(template, join(this.home, 'queue'), { recursive: true });
  }

  spawn(args, env = {}) {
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
  async start({ ready = true, env = {} } = {}) {
    const program = this.spawn(['start'], env);
    const file = join(this.home, 'instance.json');
    this.program = program;
    this.url = await program.until('the API', () => {
      const instance = existsSync(file) && tryToRead(file);
      return instance?.pid === program.child.pid && instance.url;
    });
    if (ready) await this.ready();
    return this;
  }

  ready() {
    return this.program.until('/readyz', async () => (await this.get('/readyz')).status === 200);
  }

  kill() {
    return this.program?.signal('SIGKILL');
  }

  stop() {
    return this.program?.signal('SIGTERM');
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
