import { expect, onTestFinished, test } from 'vitest';
import { OPERATOR } from '../../core/base/access/actor.js';
import { createApiKeys } from '../../core/base/access/api-keys.js';
import { openDatabase } from '../../core/base/db/database.js';

test('a session outlives a restart, but not its key', async () => {
  const db = await openDatabase(':memory:');
  onTestFinished(() => db.destroy());
  const started = (configuredKey = undefined) => createApiKeys(db, configuredKey);
  await started().createIfMissing();
  const { token, expiresAt } = await started().sessions.open(OPERATOR);
  expect(await started().sessions.expiryOf(token)).toBe(expiresAt);
  expect(await started('from the environment').sessions.expiryOf(token)).toBeUndefined();
  await started().regenerate(OPERATOR);
  expect(await started().sessions.expiryOf(token)).toBeUndefined();
});
