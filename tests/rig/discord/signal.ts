/** Wakes those who wait on one object, so that a thousand waiting interactions do not slow each other. */
export class Signal {
  #listeners = new Set();
  #settings;

  constructor(settings) {
    this.#settings = settings;
  }

  notify() {
    for (const listener of this.#listeners) listener();
  }

  /** Resolves with the first truthy result of `find`. `complaint` words the failure when patience runs out. */
  until(find, complaint) {
    // Made here so that its stack points at the test that waited.
    const timeout = new Error();
    return new Promise((resolve, reject) => {
      const settle = (finish, result) => {
        clearTimeout(timer);
        this.#listeners.delete(look);
        finish(result);
      };
      const look = () => {
        try {
          const found = find();
          if (found) settle(resolve, found);
        } catch (error) {
          settle(reject, error);
        }
      };
      const giveUp = () => settle(reject, Object.assign(timeout, { message: complaint() }));
      const timer = setTimeout(giveUp, this.#settings.patienceMs).unref();
      this.#listeners.add(look);
      look();
    });
  }
}
