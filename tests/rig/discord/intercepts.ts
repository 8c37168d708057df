import { STATUS_CODES } from 'node:http';
import { knownError } from './refusals.js';
import { Signal } from './signal.js';

/**
 * A fault laid on some REST or CDN requests. It is also the handle that the test holds.
 *
 * Requests are chosen by `method`, `path` (a RegExp or a piece of it, without `/api/v10`), `when(request)` and
 * `times` (1 unless given). Their fate is one of:
 * - `status`, `code` or `retryAfter` (seconds): that error, without being applied
 * - `reset`: the connection is cut
 * - `hang`: no answer; `release()` cuts the connection
 * - `hold`: `true` or `'before'` waits for `release()` and is then applied, unless the bot has gone by then;
 *   `'after'` is applied at once and only the answer waits
 *
 * With `applyThenFail` the request takes effect before its error, reset or hang. Alone, it answers 502.
 */
export class Intercept {
  /** The requests caught so far. */
  requests = [];
  #arrived = 0;
  #isReleased = false;
  #waiting = [];
  #changed;

  constructor(settings, fault) {
    this.fault = { times: 1, ...fault };
    this.#changed = new Signal(settings);
  }

  get hits() {
    return this.requests.length;
  }

  /** Resolves with the request once `count` of them have met the fault. */
  reached(count = 1) {
    const complaint = () => `Only ${this.#arrived} of ${count} requests reached the intercept on ${this.fault.path}.`;
    return this.#changed.until(() => this.#arrived >= count && this.requests[count - 1], complaint);
  }

  /** Ends the fault, and lets the requests that it holds go on. */
  release() {
    this.#isReleased = true;
    for (const resume of this.#waiting.splice(0)) resume();
  }

  appliesTo(request) {
    const { method, path = '', when, times } = this.fault;
    if (this.#isReleased || this.hits >= times || (method && method !== request.method)) return false;
    const onPath = path instanceof RegExp ? request.path.search(path) >= 0 : request.path.includes(path);
    return onPath && (!when || Boolean(when(request)));
  }

  /** The reply to send, or nothing to cut the connection. */
  async handle(request, apply, isClientGone) {
    const { hold, hang, reset, applyThenFail } = this.fault;
    this.requests.push(request);
    const applied = applyThenFail || hold === 'after' ? apply() : undefined;
    this.#arrived += 1;
    this.#changed.notify();
    if ((hold || hang) && !this.#isReleased) await new Promise((resume) => this.#waiting.push(resume));
    if (hang || reset || isClientGone()) return undefined;
    const { status, code, retryAfter } = this.fault;
    const fails = status || code || retryAfter !== undefined || applyThenFail || !hold;
    return fails ? errorReply(this.fault) : (applied ?? apply());
  }
}

function errorReply({ status: given, code = 0, retryAfter, global = false }) {
  if (given === 429 || retryAfter !== undefined) {
    const seconds = retryAfter ?? 0.05;
    const headers = { 'retry-after': seconds, 'x-ratelimit-scope': global ? 'global' : 'user' };
    if (global) headers['x-ratelimit-global'] = 'true';
    return { status: 429, headers, body: { message: 'You are being rate limited.', retry_after: seconds, global } };
  }
  const known = knownError(code);
  const status = given ?? known.status ?? (code ? 400 : 502);
  return { status, body: { code, message: known.message ?? STATUS_CODES[status] } };
}
