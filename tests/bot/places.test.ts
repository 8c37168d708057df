import { describe, expect, it } from 'vitest';
import { sharedStage, stage } from '../rig/stage.js';

const SMALL = { prompt: 'a lighthouse', width: 64, height: 64 };
const parts = sharedStage({ env: { TROUPE_ALLOW_DMS: 'true' } });

describe.each([
  ['a thread', (discord) => discord.addThread()],
  ['a forum post', (discord) => discord.addThread(discord.addChannel({ type: 'forum' }))],
  ['a direct message', (discord) => discord.dmChannel()],
])('in %s', (name, open) => {
  const isDm = name === 'a direct message';

  it('posts results, also past the life of the token, and keeps private ones private', async () => {
    const { discord, comfy } = parts;
    const channel = open(discord);
    const posted = await discord.slash('imagine', SMALL, { channel }).image();
    expect([posted.message.channel === channel, posted.message.ephemeral]).toEqual([true, false]);
    const hidden = await discord.slash('imagine', { ...SMALL, private: true }, { channel }).image();
    expect(hidden.message.ephemeral).toBe(true);

    comfy.hold();
    const late = discord.slash('imagine', { ...SMALL, prompt: `late in ${name}` }, { channel });
    await late.reply('Rendering');
    late.expireToken();
    comfy.release();
    expect((await late.image()).message.text).toContain('late in');

    const { text } = await discord.slash('history', {}, { channel }).reply();
    expect(text).toContain(`late in ${name}`);
    expect(text.includes('late in a thread')).toBe(!isDm);
  });
});

it('refuses direct messages unless the operator allows them', async () => {
  const { discord } = await stage();
  const who = { channel: discord.dmChannel() };
  for (const asked of [discord.slash('imagine', SMALL, who), discord.slash('browse', {}, who)]) {
    expect((await asked.reply()).text).toContain('works only in servers');
  }
  expect(await discord.autocomplete('imagine', { character: 'ma' }, 'character', who).choices()).toEqual([]);
});
