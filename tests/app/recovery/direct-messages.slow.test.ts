import { describe, expect, it } from 'vitest';
import { without } from '../../rig/discord/server.js';
import { describeOnBackends, sharedStage } from '../../rig/stage.js';
import { carriesResult, heldOrder } from './orders.js';

const OPENING_TOO_FAST = 40_003;
// With no memory of nonces, only Troupe can prevent a second message.
const FORGETFUL = { nonceLifetimeMs: 0 };

/** A held order by a new member in a server of their own. */
async function stranded(parts, options = {}, { settings = undefined, nsfw = false, ...traits } = {}) {
  const { discord, troupe, comfy } = parts;
  const guild = discord.addGuild();
  const member = discord.addMember({ guild, ...traits });
  const set = async (changes) =>
    expect((await troupe.request('PATCH', `/api/v1/settings/${guild.id}`, changes)).status).toBe(200);
  if (settings) await set(settings);
  const placed = await heldOrder(parts, options, discord.addChannel({ guild, nsfw }), member);
  const dm = discord.dmChannel(member);
  return {
    ...placed,
    guild,
    member,
    dm,
    set,
    closeChannel() {
      discord.deleteChannel(placed.channel);
      comfy.release();
    },
    async expectOneDm(images = 1) {
      await placed.settled();
      expect(dm.messages.map(({ attachments }) => attachments.length)).toEqual([images]);
      expect(placed.channel.messages.filter(({ text }) => /Seed/.test(text))).toEqual([]);
      return dm.messages[0];
    },
    async expectKept() {
      await placed.settled('undeliverable');
      expect([dm.messages, placed.row().retries]).toEqual([[], 0]);
      expect((await troupe.get(`/api/v1/job/${placed.row().id}/image`)).status).toBe(200);
    },
  };
}

describeOnBackends('on the %s queue, a result whose channel is gone', (backend) => {
  const parts = sharedStage({ backend, discord: FORGETFUL });

  it('comes as one direct message, though the reply to that is lost', async () => {
    const lost = parts.discord.intercept({ method: 'POST', when: carriesResult, applyThenFail: true });
    const placed = await stranded(parts);
    placed.closeChannel();
    const { text, buttons } = await placed.expectOneDm();
    expect(text).toContain(`could not answer in <#${placed.channel.id}>`);
    expect([buttons, lost.hits, placed.renders()]).toEqual([[], 1, 1]);
  });

  it('is not sent again after kill -9, though the channel has opened meanwhile', async () => {
    await parts.troupe.restart({ child: true });
    const { discord, troupe, comfy } = parts;
    const placed = await stranded(parts);
    const post = discord.intercept({ method: 'POST', path: placed.dm.id, hold: 'after' });
    discord.updateChannel(placed.channel, { botPermissions: without('ViewChannel') });
    comfy.release();
    await post.reached();
    await troupe.kill();
    post.release();
    discord.updateChannel(placed.channel, { botPermissions: without() });
    await troupe.start();
    await placed.expectOneDm();
    expect(placed.renders()).toBe(1);
  });
});

describe('a direct message', () => {
  const parts = sharedStage({ discord: FORGETFUL, env: { TROUPE_ALLOW_ADULT: 'true' } });

  it('brings a private result that outlived its token, and goes when the image is deleted', async () => {
    const placed = await stranded(parts, { private: true });
    placed.interaction.expireToken();
    parts.comfy.release();
    const message = await placed.expectOneDm();
    expect(placed.channel.messages.filter(({ ephemeral }) => !ephemeral)).toEqual([]);
    await parts.troupe.request('DELETE', `/api/v1/gallery/${placed.row().id}`);
    await expect.poll(() => message.deleted).toBe(true);
  });

  it.each([
    ['only points to a private result that arrived unconfirmed', { applyThenFail: true }, 0],
    ['brings a private result that Discord turned away', { status: 503 }, 1],
  ])('%s', async (_, fault, images) => {
    const placed = await stranded(parts, { private: true });
    const failed = parts.discord.intercept({ method: 'PATCH', when: carriesResult, ...fault });
    parts.comfy.release();
    await failed.reached();
    placed.interaction.expireToken();
    await placed.settled();
    const copies = [...placed.dm.messages, ...placed.channel.messages].filter(({ text }) => /Seed/.test(text));
    expect(placed.dm.messages[0].attachments).toHaveLength(images);
    expect(copies).toHaveLength(1);
    expect(placed.dm.messages).toMatchObject([{ text: expect.stringContaining('/history') }]);
  });

  it('keeps its form when one of its images is deleted', async () => {
    const placed = await stranded(parts, { count: 2 });
    placed.closeChannel();
    const message = await placed.expectOneDm(2);
    await parts.troupe.request('DELETE', `/api/v1/gallery/${placed.row().id}`);
    await expect.poll(() => message.attachments).toHaveLength(1);
    expect([message.buttons, message.text]).toEqual([[], expect.stringContaining('could not answer')]);
  });

  it('brings what the bot may no longer attach, and the message stops showing progress', async () => {
    const placed = await stranded(parts);
    parts.discord.updateChannel(placed.channel, { botPermissions: without('AttachFiles') });
    parts.comfy.release();
    await placed.expectOneDm();
    expect(placed.interaction.message.text).toMatch(/would not take the image here/);
  });

  it('tells of a failure once, though the reply to that is lost', async () => {
    parts.comfy.failNext('no_output');
    const placed = await stranded(parts);
    const lost = parts.discord.intercept({ method: 'POST', path: placed.dm.id, applyThenFail: true });
    placed.closeChannel();
    expect([(await placed.expectOneDm(0)).text, lost.hits]).toEqual([expect.stringMatching(/Failed: /), 1]);
  });

  it('is tried again when Discord finds that they are opened too fast', async () => {
    const limit = parts.discord.intercept({ path: '/users/@me/channels', code: OPENING_TOO_FAST });
    const placed = await stranded(parts);
    placed.closeChannel();
    await placed.expectOneDm();
    expect(limit.hits).toBe(1);
  });

  it('is tried only once on a member who takes none', async () => {
    const placed = await stranded(parts, {}, { acceptsDms: false });
    placed.closeChannel();
    await placed.expectKept();
    expect(parts.discord.requests.filter(({ path }) => path.includes(placed.dm.id))).toHaveLength(1);
  });

  it('cannot reach a member who shares no server with the bot any more', async () => {
    const placed = await stranded(parts);
    placed.interaction.expireToken();
    parts.discord.removeGuild(placed.guild);
    parts.comfy.release();
    await placed.expectKept();
  });

  it('never carries an adult image, though its channel still allows it', async () => {
    const adult = { nsfw: true, settings: { allow_adult: true } };
    const placed = await stranded(parts, { prompt: 'nsfw', private: true }, adult);
    placed.interaction.expireToken();
    parts.comfy.release();
    await placed.expectKept();
  });

  it('is not tried again once the server has blocked one of its words', async () => {
    const placed = await stranded(parts);
    const post = parts.discord.intercept({ method: 'POST', path: placed.dm.id, hang: true });
    placed.closeChannel();
    await post.reached();
    await placed.set({ blocked_terms: ['lighthouse'] });
    post.release();
    await placed.settled('undeliverable');
    expect(placed.dm.messages).toEqual([]);
  });

  it('is not sent for a request that was cancelled', async () => {
    const placed = await stranded(parts);
    parts.discord.deleteChannel(placed.channel);
    await parts.troupe.request('DELETE', `/api/v1/job/${placed.row().id}`);
    await placed.settled('undeliverable');
    expect(placed.dm.messages).toEqual([]);
  });
});
