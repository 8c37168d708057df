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

test('a key that the environment has replaced stays dead once the setting is gone, and so do sessions', async () => {
  const db = await openDatabase(':memory:');
  onTestFinished(() => db.destroy());
  async function start(configuredKey = undefined) {
    const keys = createApiKeys(db, configuredKey);
    const shown = await keys.createIfMissing();
    return { keys, shown, token: (await keys.sessions.open(OPERATOR)).token };
  }
  const [first, second, third] = [await start(), await start('from the environment'), await start()];
  expect(await third.keys.identify(first.shown)).toBeUndefined();
  expect(await third.keys.sessions.expiryOf(first.token)).toBeUndefined();
  expect(await third.keys.identify(third.shown)).toMatchObject({ actor: OPERATOR });
  expect(await (await start('from the environment')).keys.sessions.expiryOf(second.token)).toBeUndefined();
});
