import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { KIND_NAMES } from '../../../../core/library/entries/kinds.js';
import { installStarterLibrary, starterLibraryFolder } from '../../../../core/library/entries/starter.js';
import { loadContentRules } from '../../../../core/planning/policy/content-rules.js';
import { scratchFolder } from '../../../rig/scratch.js';
import { openFolder } from './open.js';

it('installs once, even when asked twice at the same time, and leaves nothing beside it', async () => {
  const home = join(scratchFolder(), 'home');
  const folder = join(home, 'library');
  const installed = await Promise.all([installStarterLibrary(folder), installStarterLibrary(folder)]);
  expect(installed.sort()).toEqual([false, true]);
  expect(readdirSync(home)).toEqual(['library']);
  expect((await openFolder(folder)).library.current().find('character', 'Mara Voss').id).toBe('mara_voss');
});

it('never refills an emptied library', async () => {
  const folder = scratchFolder();
  expect(await installStarterLibrary(folder)).toBe(false);
  expect(readdirSync(folder)).toEqual([]);
});

it('names the setting when the folder cannot be created', async () => {
  const folder = join(scratchFolder({ file: 'x' }), 'file', 'library');
  await expect(installStarterLibrary(folder)).rejects.toThrow(/TROUPE_LIBRARY/);
});

it('has no problems, needs no model, and is allowed with adult content off', async () => {
  const catalogue = (await openFolder(starterLibraryFolder())).library.current();
  const entries = KIND_NAMES.flatMap((kind) => catalogue.list(kind));
  const choices = catalogue.wildcardNames().flatMap((name) => catalogue.wildcard(name));
  const rules = loadContentRules();
  expect(catalogue.problems).toEqual([]);
  expect(KIND_NAMES.filter((kind) => catalogue.list(kind).length === 0)).toEqual(['checkpoint']);
  expect(entries.filter(({ data }) => data.lora)).toEqual([]);
  expect(entries.filter((entry) => !rules.permitsEntry(entry, { adultAllowed: false }))).toEqual([]);
  expect(choices.filter((choice) => !rules.permitsText(choice, { adultAllowed: false }))).toEqual([]);
});
