/** A `Clock` that keeps real time until a test moves it on or speeds it up. */
export class TestClock {
  #speed = 1;
  /** How far ahead of real time it was at `#changedAt`. */
  #lead = 0;
  #changedAt = performance.now();
  #timers = new Set();

  now() {
    return Date.now() + Math.round(this.#currentLead());
  }

  elapsed() {
    return performance.now() + this.#currentLead();
  }

  after(ms, task) {
    const timer = { dueAt: this.elapsed() + ms, task };
    this.#timers.add(timer);
    this.#arm(timer);
    return () => {
      clearTimeout(timer.handle);
      this.#timers.delete(timer);
    };
  }

  /** Jumps ahead. Each timer that falls due runs once, soon after. */
  advance(ms) {
    this.#change(this.#speed, ms);
  }

  /** Runs `speed` times as fast as real time from now on, for a wait of several steps, such as retries. */
  setSpeed(speed) {
    this.#change(speed, 0);
  }

  #currentLead() {
    return this.#lead + (performance.now() - this.#changedAt) * (this.#speed - 1);
  }

  #change(speed, jumpMs) {
    this.#lead = this.#currentLead() + jumpMs;
    this.#changedAt = performance.now();
    this.#speed = speed;
    for (const timer of this.#timers) this.#arm(timer);
  }

  #arm(timer) {
    clearTimeout(timer.handle);
    const realMs = Math.max(0, Math.ceil((timer.dueAt - this.elapsed()) / this.#speed));
    timer.handle = setTimeout(() => {
      this.#timers.delete(timer);
      timer.task();
    }, realMs);
  }
}
