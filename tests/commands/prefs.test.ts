import { rmSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { expect, it } from 'vitest';
import { writeFiles } from '../rig/scratch.js';
import { sharedStage } from '../rig/stage.js';

const style = (name, extra = {}) => ({ style_name: name, style: { artistic_style: `${name} art` }, ...extra });
const small = (name) => ({ checkpoint_path: `${name}.safetensors`, width: 128, height: 128 });
const parts = sharedStage({
  library: {
    ...Object.fromEntries(['Ink', 'Oil', 'Chalk', 'Wax'].map((name) => [`styles/${name}.json`, style(name)])),
    'checkpoints/alpha.json': small('alpha'),
    'checkpoints/beta.json': small('beta'),
    'presets/full.json': { prompt: 'boat', style: ['Oil'], checkpoint: 'alpha', aspect: 'square', negative: 'rain' },
    'presets/open.json': { prompt: 'boat', style: { use_lora: false } },
  },
});
const ALL = { checkpoint: 'beta', style: 'ink', aspect: '4:1', negative: 'fog' };

async function memberWith(defaults) {
  const who = { member: parts.discord.addMember() };
  await parts.discord.slash('prefs set', defaults, who).reply('Your defaults');
  return who;
}

async function render(who, options) {
  const { message } = await parts.discord.slash('imagine', options, who).image();
  const db = new Sqlite(join(parts.troupe.home, 'troupe.db'), { readonly: true });
  const plan = JSON.parse(db.prepare('SELECT plan FROM jobs ORDER BY id DESC').pluck().get());
  db.close();
  const { checkpoint, width, height, negative } = plan;
  const styles = plan.entries.filter(({ kind }) => kind === 'style').map(({ name }) => name);
  return { checkpoint, styles, size: `${width}x${height}`, negative, isPrivate: message.ephemeral };
}

const PREFERRED = { checkpoint: 'beta.safetensors', styles: ['Ink'], size: '256x64' };
const OVERRULED = { checkpoint: 'alpha.safetensors', styles: ['Oil'], size: '128x128' };

it('shows, sets and clears defaults, for that member alone', async () => {
  const who = await memberWith({ style: 'ink', private: true });
  const prefs = (verb, options = {}) => parts.discord.slash(`prefs ${verb}`, options, who).reply();
  const message = await prefs('set', { aspect: 'wide', private: false });
  expect(message.ephemeral).toBe(true);
  expect(message.text).toContain('- Style: Ink\n- Aspect: wide\n- Private: no');
  expect((await parts.discord.slash('prefs show').reply()).text).toContain('no defaults');
  expect((await prefs('clear', { only: 'aspect' })).text).toContain('- Style: Ink\n- Private: no');
  expect((await prefs('clear')).text).toContain('no defaults');
});

it.each([
  [{ style: 'inck' }, 'Did you mean "Ink"'],
  [{ checkpoint: 'gamma' }, 'no checkpoint called "gamma"'],
  [{ aspect: 'round' }, 'not an aspect'],
  [{ negative: '__nothing__' }, 'no wildcard'],
])('refuses %o and changes nothing', async (bad, cause) => {
  const who = { member: parts.discord.addMember() };
  expect((await parts.discord.slash('prefs set', { ...bad, private: true }, who).reply()).text).toContain(cause);
  expect((await parts.discord.slash('prefs show', {}, who).reply()).text).toContain('no defaults');
});

it('asks for something to set', async () => {
  expect((await parts.discord.slash('prefs set').reply()).text).toContain('at least one option');
});

it('fills in only what the selection and its preset leave open, and adds the negative', async () => {
  const who = await memberWith(ALL);
  expect(await render(who, { prompt: 'boat' })).toMatchObject(PREFERRED);
  expect(await render(who, { preset: 'open' })).toMatchObject(PREFERRED);
  const typed = await render(who, { prompt: 'boat', checkpoint: 'alpha', style: 'oil', width: 128, negative: 'snow' });
  expect(typed).toMatchObject({ ...OVERRULED, negative: expect.stringMatching(/^snow, fog/) });
  const preset = await render(who, { preset: 'full' });
  expect(preset).toMatchObject({ ...OVERRULED, negative: expect.stringMatching(/^rain, fog/) });
  expect(await render(who, { prompt: 'boat', style: 'none' })).toMatchObject({ styles: [] });
  expect(await render(who, { preset: 'random' })).toMatchObject({ checkpoint: 'alpha.safetensors', size: '128x128' });
});

it('makes results private unless the command says otherwise', async () => {
  const who = await memberWith({ private: true });
  expect(await render(who, { prompt: 'boat' })).toMatchObject({ isPrivate: true });
  expect(await render(who, { prompt: 'boat', private: false })).toMatchObject({ isPrivate: false });
});

it('keeps defaults over a restart, and skips one that has gone or is forbidden', async () => {
  const { discord, troupe } = parts;
  const members = [await memberWith({ ...ALL, style: 'chalk' }), await memberWith({ ...ALL, style: 'wax' })];
  await troupe.stop();
  rmSync(join(troupe.library, 'styles', 'Chalk.json'));
  writeFiles(troupe.library, { 'styles/Wax.json': style('Wax', { nsfw: true }) });
  await troupe.start();
  for (const who of members) {
    expect(await render(who, { prompt: 'boat' })).toMatchObject({ ...PREFERRED, styles: [] });
    const { text } = await discord.slash('prefs show', {}, who).reply();
    expect(text.split('\n').filter((line) => line.includes('skipped'))).toEqual([expect.stringContaining('Style')]);
  }
});
