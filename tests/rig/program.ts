import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Running } from './running.js';

/** The checkout, unless an installed package is under test. */
export const PACKAGE = process.env.TROUPE_TEST_PACKAGE ?? fileURLToPath(new URL('../..', import.meta.url));
export const CLI = join(PACKAGE, 'dist', 'cli', 'main.js');
/** What a program needs to run at all. Nothing else is inherited, so a developer's own settings cannot leak in. */
const INHERITED = /^(PATH|SYSTEMROOT|TEMP|TMP|TMPDIR|HOME|USERPROFILE)$/i;

/** The exit code after SIGTERM. Windows has no signal that a child could handle, so there it is that of a kill. */
export const STOPPED = process.platform === 'win32' ? null : 0;

/** The built program as a child process. */
export class Program extends Running {
  constructor(args, { env = {}, cwd, nodeOptions = [], launcher = [] }) {
    super();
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

  signal(name) {
    this.child.kill(name);
    return this.exited;
  }

  stop() {
    return this.signal('SIGTERM');
  }
}
