import { expect, it } from 'vitest';
import { HttpError, withRetries } from '../../../../core/base/net/retry.js';

const refusal = (status, retryAfter?) => new HttpError(`HTTP ${status}`, { status, retryAfter });

/** Fails with each of `failures` and then succeeds. Gives the number of attempts and how it ended. */
async function outcomeOf(failures, options = {}) {
  let attempts = 0;
  const attempt = async () => {
    const failure = failures[attempts++];
    if (failure) throw failure;
    return 'done';
  };
  const end = await withRetries(attempt, { waitsMs: [1, 1], ...options }).catch((error) => error.message);
  return [attempts, end];
}

it('tries once more for each wait, and only after a failure that may pass', async () => {
  expect(await outcomeOf([refusal(undefined), refusal(429)])).toEqual([3, 'done']);
  expect(await outcomeOf([refusal(500), refusal(502), refusal(503)])).toEqual([3, 'HTTP 503']);
  expect(await outcomeOf([refusal(404)])).toEqual([1, 'HTTP 404']);
  expect(await outcomeOf([new Error('a bug')])).toEqual([1, 'a bug']);
});

it('takes the wait that the server asks for, in seconds or as a date, unless it is too long', async () => {
  expect(await outcomeOf([refusal(429, '0')], { waitsMs: [3_600_000] })).toEqual([2, 'done']);
  expect(await outcomeOf([refusal(429, 'soon')])).toEqual([2, 'done']);
  expect(await outcomeOf([refusal(429, '61')])).toEqual([1, 'HTTP 429']);
  expect(await outcomeOf([refusal(429, new Date(Date.now() + 3_600_000).toUTCString())])).toEqual([1, 'HTTP 429']);
});

it('goes on while the attempts make progress', async () => {
  expect(await outcomeOf(Array(5).fill(refusal(503)), { madeProgress: () => true })).toEqual([6, 'done']);
});

it('stops waiting when the signal aborts', async () => {
  const options = { waitsMs: [3_600_000], signal: AbortSignal.timeout(5) };
  expect(await outcomeOf([refusal(503)], options)).toEqual([1, expect.stringContaining('aborted')]);
});
