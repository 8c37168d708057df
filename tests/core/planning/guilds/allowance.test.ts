import { expect, it } from 'vitest';
import { weightOf } from '../../../../core/planning/guilds/allowance.js';
import { DEFAULT_GUILD_SETTINGS } from '../../../../core/planning/guilds/settings-schema.js';

it.each([
  [{}, undefined, 1],
  [{}, 0.5, 0.5],
  [{ weight: 2 }, 0.5, 2],
  [{ weight: 100 }, undefined, 4],
  [{ weight: 100 }, 9, 9],
  [{ roles: { 7: { weight: 2 } } }, 3, 3],
  [{ roles: { 7: { weight: 4 } } }, 3, 4],
  [{ weight: 2, roles: { 7: { weight: 0.5 } } }, undefined, 0.5],
])("weighs %j and the instance's %s as %s", (settings, weight, expected) => {
  const ofInstance = weight ? [{ roleId: '7', weight }] : [];
  expect(weightOf({ ...DEFAULT_GUILD_SETTINGS, ...settings }, ['7'], ofInstance, 4)).toBe(expected);
});
