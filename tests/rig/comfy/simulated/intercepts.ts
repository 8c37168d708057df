function matches(matcher, request) {
  const line = `${request.method} ${request.path}`;
  if (typeof matcher === 'function') return matcher(request);
  if (matcher instanceof RegExp) return line.search(matcher) >= 0;
  return line.startsWith(matcher) || request.path.startsWith(matcher);
}

/** A fault laid on some HTTP requests. It is also the handle that the test holds. */
export class Intercept {
  hits = 0;
  #isReleased = false;
  #waiting = new Set();

  constructor(matcher, fault, times) {
    this.matcher = matcher;
    this.fault = fault;
    this.times = times;
  }

  /** Ends the fault, and lets the requests that it holds go on. */
  release() {
    this.#isReleased = true;
    for (const resume of this.#waiting) resume();
  }

  appliesTo(request) {
    return !this.#isReleased && this.hits < this.times && matches(this.matcher, request);
  }

  async stall() {
    const { hang, delayMs } = this.fault;
    if (this.#isReleased || !(hang || delayMs)) return;
    await new Promise((resolve) => {
      const resume = () => {
        clearTimeout(timer);
        this.#waiting.delete(resume);
        resolve();
      };
      const timer = hang ? undefined : setTimeout(resume, delayMs).unref();
      this.#waiting.add(resume);
    });
  }
}
