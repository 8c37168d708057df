import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, it } from 'vitest';
import { without } from '../rig/discord/permissions.js';
import { sharedStage } from '../rig/stage.js';
import { SLOW } from '../rig/tiers.js';
import { query, StudioDriver } from './studio-driver.js';

const library = {
  'characters/ines.json': { identity: { hair: 'silver hair' } },
  'characters/otto.json': { identity: { hair: 'black hair' } },
  'checkpoints/alpha.json': { checkpoint_path: 'alpha.safetensors', width: 64, height: 64 },
};

describe('Endless', () => {
  const parts = sharedStage({ library });
  afterEach(() => parts.comfy.release());

  async function ready({ channel = parts.discord.addChannel(), character = 'ines', member = undefined } = {}) {
    const panel = await StudioDriver.open(parts, { channel, member });
    await panel.tick(character);
    return panel;
  }
  const posted = ({ message }) => message.channel.messages.filter(({ ephemeral }) => !ephemeral);
  const jobsOf = ({ member }) =>
    query(
      parts.troupe,
      'SELECT status, background, private FROM jobs JOIN requests ON requests.id = request_id WHERE owner_id = ?',
      member.id,
    );

  it('posts background pictures with new seeds up to its cap, across a crash', SLOW, async () => {
    await parts.troupe.restart({ child: true });
    const panel = await ready();
    await panel.fill('Your words', { Seed: '7' });
    parts.comfy.hold();
    await panel.fill('Endless', { cap: '3' });
    expect(panel.text).toMatch(/running: 0 of 3/);
    await parts.troupe.kill();
    parts.comfy.release();
    await parts.troupe.start();

    await panel.until(/finished: 3 of 3/);
    expect(posted(panel).map(({ attachments }) => attachments.length)).toEqual([1, 1, 1]);
    expect(new Set(posted(panel).map(({ text }) => text.match(/Seed \d+/)[0])).size).toBe(3);
    expect(jobsOf(panel)).toEqual(Array(3).fill({ status: 'done', background: 1, private: 0 }));
  });

  it('allows one run for a member, and stops from any of their panels', async () => {
    const panel = await ready();
    const second = await StudioDriver.open(parts, { member: panel.member });
    parts.comfy.hold();
    await panel.fill('Endless', {});
    await second.fill('Endless', {});
    expect(second.text).toMatch(/already have an endless run/);
    await second.press('Stop');
    expect(second.text).toMatch(/stopped: 0 of 20/);
    expect(jobsOf(panel)).toMatchObject([{ status: 'cancelled' }]);
  });

  it.each(['0', '101', '2.5', 'lots'])('refuses a cap of %s', async (cap) => {
    const panel = await ready();
    await panel.fill('Endless', { cap });
    expect(panel.text).toMatch(/whole number from 1 to 100/);
    expect(jobsOf(panel)).toEqual([]);
  });

  it('names the permission that posting would need', async () => {
    const { discord } = parts;
    const parent = discord.addChannel({ botPermissions: without('SendMessagesInThreads') });
    const panel = await ready({ channel: discord.addThread(parent) });
    expect((await panel.press('Endless')).text).toMatch(/Send Messages in Threads/);
  });

  it('ends at the first picture that cannot be posted', async () => {
    const panel = await ready();
    parts.comfy.hold();
    await panel.fill('Endless', {});
    parts.discord.updateChannel(panel.message.channel, { botPermissions: without('SendMessages') });
    parts.comfy.release();
    await panel.until(/ended early: 1 of 20 made. A picture could not be posted/);
    expect(jobsOf(panel)).toHaveLength(1);
  });

  it('ends at the first failure', async () => {
    const panel = await ready();
    parts.comfy.failNext('node_error');
    await panel.fill('Endless', {});
    await panel.until(/ended early: 0 of 20/);
    expect(jobsOf(panel)).toMatchObject([{ status: 'failed' }]);
  });

  it('ends at the first refusal', async () => {
    const panel = await ready({ character: 'otto' });
    parts.comfy.hold();
    await panel.fill('Endless', {});
    rmSync(join(parts.troupe.library, 'characters/otto.json'));
    await panel.until(/not available here/);
    parts.comfy.release();
    await panel.until(/ended early: 1 of 20 made. There is no character/);
    expect(jobsOf(panel)).toHaveLength(1);
  });

  it('posts nothing for a member who prefers privacy', async () => {
    const member = parts.discord.addMember();
    query(parts.troupe, 'INSERT INTO preferences (user_id, value) VALUES (?, ?)', member.id, '{"private":true}');
    const panel = await ready({ member });
    await panel.fill('Endless', { cap: '2' });
    expect(panel.text).toMatch(/Find them in \/history/);
    await panel.until(/finished: 2 of 2/);
    expect(jobsOf(panel)).toEqual(Array(2).fill({ status: 'done', background: 1, private: 1 }));
    expect(posted(panel)).toEqual([]);
  });
});
