import { setTimeout as sleep } from 'node:timers/promises';

const PATIENCE_MS = 60_000;

/** What a test can see of a Troupe that runs, whether in a child process or in the test's own. */
export class Running {
  stdout = '';
  /** The log. */
  stderr = '';
  hasExited = false;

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
}
