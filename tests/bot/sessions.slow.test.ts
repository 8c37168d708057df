import { setTimeout as sleep } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { without } from '../rig/discord/server.js';
import { sharedStage } from '../rig/stage.js';

const SMALL = { prompt: 'a mill', width: 64, height: 64 };
const parts = sharedStage({ discord: { gatewayStatus: 503 }, ready: false });
const until = (what, check) => parts.troupe.program.until(what, check);

/** Gives the number of prompts that `order` led to, counted once a later order has come and gone. */
async function rendersOf(order) {
  const { comfy, discord } = parts;
  const before = comfy.submitted.length;
  await order().image();
  await discord.slash('imagine', SMALL).image();
  return comfy.submitted.length - before - 1;
}

it('has one session after logins that failed', async () => {
  const { troupe, discord } = parts;
  await troupe.program.logged(/Discord is not reachable.*Trying again in 2 s/);
  discord.settings.gatewayStatus = undefined;
  await troupe.ready();
  expect(await rendersOf(() => discord.slash('imagine', SMALL))).toBe(1);
  expect([discord.gateway.live.length, discord.identifies]).toEqual([1, 1]);
});

it('queues one job for an interaction that arrives twice', async () => {
  const { discord } = parts;
  const twice = () => {
    const interaction = discord.slash('imagine', SMALL);
    discord.repeat(interaction);
    return interaction;
  };
  expect(await rendersOf(twice)).toBe(1);
});

it('resumes quietly after a drop, and answers what was asked meanwhile', async () => {
  const { troupe, discord } = parts;
  const loggedBefore = troupe.program.stderr.length;
  discord.disconnect();
  expect(await rendersOf(() => discord.slash('imagine', SMALL, { force: true }))).toBe(1);
  expect([discord.gateway.resumes, discord.identifies]).toEqual([1, 1]);
  expect(troupe.program.stderr.slice(loggedBefore)).not.toContain('connection to Discord');
});

it('logs an outage once, is not ready during it, and logs its end', async () => {
  const { troupe, discord } = parts;
  const { attempts } = discord.gateway;
  const loggedBefore = troupe.program.stderr.length;
  const logged = () => troupe.program.stderr.slice(loggedBefore);
  discord.settings.gatewayStatus = 503;
  discord.disconnect();
  await until('three attempts', () => discord.gateway.attempts >= attempts + 3);
  expect(await troupe.get('/readyz')).toMatchObject({ status: 503, body: { discord: false } });

  discord.settings.gatewayStatus = undefined;
  await expect.poll(logged).toMatch(/connection to Discord is back after \d+ s/);
  await troupe.ready();
  expect(logged().match(/connection to Discord is down/g)).toHaveLength(1);
  expect(discord.gateway.live).toHaveLength(1);
});

it('refuses a server that has the commands but not the bot', async () => {
  const { discord, comfy } = parts;
  const { channel } = discord.addGuild({ hasBot: false });
  const before = comfy.submitted.length;
  expect((await discord.slash('imagine', SMALL, { channel }).reply(/not the bot/)).ephemeral).toBe(true);
  expect(await discord.autocomplete('imagine', { character: '' }, 'character', { channel }).choices()).toEqual([]);
  await discord.slash('imagine', SMALL).image();
  expect(comfy.submitted).toHaveLength(before + 1);
});

it('lists no channel that Discord hides from it', async () => {
  const { troupe, discord } = parts;
  discord.addChannel({ name: 'staff', botPermissions: without('ViewChannel') });
  discord.addChannel({ name: 'art' });
  const names = await until('the new channel', async () => {
    const { channels } = (await troupe.get(`/api/v1/guilds/${discord.guild.id}`)).body;
    return channels.length > 1 && channels.map(({ name }) => name);
  });
  expect(names).toEqual(['art', 'general']);
});

it('sends no progress during the wait that a 429 asks for, and still posts the result', async () => {
  const { discord, comfy } = parts;
  comfy.settings.renderMs = 3000;
  const isProgress = ({ body }) => /Rendering|Waiting/.test(body.content);
  const limit = discord.intercept({ method: 'PATCH', when: isProgress, retryAfter: 60, times: 99 });
  await discord.slash('imagine', SMALL).image();
  limit.release();
  expect(limit.hits).toBe(1);
});

it('opens no session after it was stopped in an outage', async () => {
  const { troupe, discord } = parts;
  const { attempts } = discord.gateway;
  discord.settings.gatewayStatus = 503;
  discord.disconnect();
  await until('an attempt', () => discord.gateway.attempts > attempts);
  await troupe.stop();
  const last = discord.gateway.attempts;
  discord.settings.gatewayStatus = undefined;
  // discord.js tries again every 500 ms.
  await sleep(1200);
  expect([discord.gateway.attempts, discord.gateway.live]).toEqual([last, []]);
});
