import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { exampleEnvFile } from '../../core/base/settings/env-file.js';
import { loadSettings } from '../../core/base/settings/load.js';
import { describeSettings } from '../../core/base/settings/reference.js';
import { scratchFolder } from '../rig/scratch.js';

// After changing the schema, `npx vitest run settings-reference --update` rewrites both files.

it('keeps .env.example in step with the schema', async () => {
  await expect(exampleEnvFile()).toMatchFileSnapshot('../../.env.example');
});

it('keeps the table of docs/settings.md in step with the schema', async () => {
  const [introduction] = readFileSync(new URL('../../docs/settings.md', import.meta.url), 'utf8').split('| Name |');
  const rows = describeSettings().map(
    ({ name, meaning, byDefault }) => `| \`${name}\` | ${meaning} | ${byDefault && `\`${byDefault}\``} |\n`,
  );
  const page = `${introduction}| Name | Meaning | Default |\n|---|---|---|\n${rows.join('')}`;
  await expect(page).toMatchFileSnapshot('../../docs/settings.md');
});

it('explains every setting, and shows defaults that change nothing when switched on', () => {
  expect(describeSettings().filter(({ meaning }) => !meaning)).toEqual([]);
  const folder = scratchFolder({ '.env': exampleEnvFile().replace(/^# (?=[A-Z_]+=)/gm, '') });
  const empty = scratchFolder();
  expect({ ...loadSettings({}, folder), TROUPE_HOME: '' }).toEqual({ ...loadSettings({}, empty), TROUPE_HOME: '' });
});
