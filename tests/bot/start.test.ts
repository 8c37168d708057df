import { describe, expect, it } from 'vitest';
import { BOT_PERMISSIONS, toBits } from '../rig/discord/permissions.js';
import { stage } from '../rig/stage.js';
import { SLOW } from '../rig/tiers.js';

describe('starting with a token', () => {
  it('logs the invite link, and registers its commands once over several restarts', SLOW, async () => {
    const { troupe, discord } = await stage({ child: true });
    const [link] = await troupe.program.logged(/https:\/\/discord\.com\/oauth2[^"\s]+/);
    expect(Object.fromEntries(new URL(link).searchParams)).toEqual({
      client_id: discord.applicationId,
      scope: 'bot applications.commands',
      permissions: String(toBits([...BOT_PERMISSIONS, 'CreatePublicThreads'])),
    });
    expect(troupe.program.stderr).not.toContain(discord.token);
    for (const end of ['stop', 'kill']) {
      await troupe[end]();
      await troupe.start();
    }
    expect(discord.registrations).toBe(1);
  });

  it.skipIf(process.platform === 'win32')('stops cleanly in the middle of logging in', SLOW, async () => {
    const { troupe, discord } = await stage({ child: true, discord: { answersLogins: false }, start: false });
    await troupe.start({ ready: false });
    await troupe.program.until('the login', () => discord.identifies > 0);
    void troupe.stop();
    await troupe.program.until('the exit', () => troupe.program.hasExited);
    expect(await troupe.program.exited).toBe(0);
  });

  it('keeps its commands to servers, and the command of an Activity as it is, whatever the portal allows', async () => {
    const { troupe, discord } = await stage({ discord: { integrationTypes: [0, 1] }, start: false });
    discord.enableActivities();
    const [{ version: _, ...launcher }] = discord.commands;
    await troupe.start();
    await troupe.program.logged(/Registered \d+ commands/);
    expect(discord.commands.at(-1)).toMatchObject(launcher);
    expect([...new Set(discord.commands.slice(0, -1).flatMap((command) => command.integration_types))]).toEqual([0]);
  });

  it('says that the token is wrong, and keeps the API working', async () => {
    const { troupe } = await stage({ env: { DISCORD_TOKEN: 'not.the.token' }, ready: false });
    await troupe.program.logged(/Discord refused DISCORD_TOKEN/);
    const [id] = await troupe.generate({ prompt: 'a mill', width: 64, height: 64 });
    expect((await troupe.job(id)).status).toBe('done');
    expect(await troupe.get('/readyz')).toMatchObject({ status: 503, body: { discord: false, code: 'not_ready' } });
    expect(troupe.program.stderr).not.toContain('not.the.token');
  });

  it('serves only the servers in DISCORD_GUILD_IDS', async () => {
    const { discord, comfy } = await stage({ env: (parts) => ({ DISCORD_GUILD_IDS: parts.discord.guild.id }) });
    const options = { prompt: 'a mill', width: 64, height: 64 };
    for (const channel of [discord.addGuild().channel, discord.dmChannel()]) {
      expect(
        (await discord.slash('imagine', options, { channel }).reply(/Its operator can change that/)).ephemeral,
      ).toBe(true);
      expect(await discord.autocomplete('imagine', { character: '' }, 'character', { channel }).choices()).toEqual([]);
    }
    await discord.slash('imagine', options).image();
    expect(comfy.submitted).toHaveLength(1);
  });
});
