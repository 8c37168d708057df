import { describe, expect, it } from 'vitest';
import { community } from '../../core/members/schedules/driver.js';
import { without } from '../../rig/discord/server.js';
import { deleteResult } from '../../rig/result-menu.js';
import { describeOnBackends, sharedStage } from '../../rig/stage.js';
import { carriesResult, heldOrder, order } from './orders.js';

const AUTOMOD = 200_000;
const isProgress = ({ method, body }) => method === 'PATCH' && /Rendering/.test(body.content);

describeOnBackends('delivery on the %s queue', (backend) => {
  const parts = sharedStage({ backend, discord: { nonceLifetimeMs: 0 } });

  it.each([
    ['a 429', { retryAfter: 0.2, times: 2 }],
    ['a 500', { status: 500 }],
    ["a proxy's 403", { status: 403 }],
    ['a lost reply', { reset: true, applyThenFail: true }],
  ])('is retried after %s', async (_, fault) => {
    const intercept = parts.discord.intercept({ when: carriesResult, ...fault });
    const placed = order(parts);
    expect(await placed.expectDeliveredOnce()).toBe(placed.interaction.message);
    expect(intercept.hits).toBe(fault.times ?? 1);
  });

  it("uses the bot's own token once the interaction's has expired", async () => {
    const placed = await heldOrder(parts);
    placed.interaction.expireToken();
    parts.comfy.release();
    expect(await placed.expectDeliveredOnce()).toBe(placed.interaction.message);
  });

  it('posts one new message when the old one is gone, even if the reply to that is lost', async () => {
    const lost = parts.discord.intercept({ method: 'POST', when: carriesResult, applyThenFail: true });
    const placed = await heldOrder(parts);
    parts.discord.deleteMessage(placed.interaction.message);
    parts.comfy.release();
    await placed.expectDeliveredOnce();
    expect(lost.hits).toBe(1);
  });
});

describe('delivery', () => {
  const parts = sharedStage({ comfy: { imageBytes: 200_000 }, discord: { nonceLifetimeMs: 0 } });

  it('posts a new message when the one that it had to search for is deleted before the edit', async () => {
    const { discord, comfy } = parts;
    discord.intercept({ path: '/callback', reset: true, applyThenFail: true });
    const edit = discord.intercept({ method: 'PATCH', path: '/channels', when: carriesResult, hold: true });
    const placed = await heldOrder(parts);
    placed.interaction.expireToken();
    comfy.release();
    await edit.reached();
    discord.deleteMessage(placed.interaction.message);
    edit.release();
    await placed.expectDeliveredOnce();
  });

  it('leaves one message in a thread that was archived meanwhile, though the reply to it is lost', async () => {
    const lost = parts.discord.intercept({ method: 'POST', when: carriesResult, applyThenFail: true });
    const thread = parts.discord.addThread();
    const placed = await heldOrder(parts, {}, thread);
    parts.discord.updateChannel(thread, { archived: true });
    parts.comfy.release();
    await placed.settled();
    expect(thread.messages.filter(({ text }) => /Seed/.test(text)).length).toBe(1);
    await placed.expectDeliveredOnce();
    expect(lost.hits).toBe(1);
  });

  it('does not bring back a result that its owner deleted before the reply to it came', async () => {
    const edit = parts.discord.intercept({ when: carriesResult, hang: true, applyThenFail: true });
    const placed = order(parts);
    const { message } = await placed.interaction.image();
    await deleteResult(parts.discord, message);
    await expect.poll(() => message.deleted).toBe(true);
    edit.release();
    await expect.poll(() => placed.row().delivery).toMatch(/deliver/);
    expect(placed.channel.messages).toHaveLength(0);
  });

  it('does not take a scheduled post of its image for the result', async () => {
    const { discord, comfy } = parts;
    const { channel, add, run, sql, member } = community(parts);
    const placed = await heldOrder(parts, {}, channel(), member);
    const when = ({ method, body }) => method === 'POST' && /Seed/.test(body.content);
    const post = discord.intercept({ when, status: 503, times: Infinity });
    discord.deleteMessage(placed.interaction.message);
    comfy.release();
    await post.reached();
    sql('INSERT INTO favourites VALUES (?, ?, ?)', placed.row().id, 'fan', Date.now() - 1000);
    sql('UPDATE images SET favourites = 1 WHERE id = ?', placed.row().id);
    await run(await add(placed.channel));
    post.release();
    await placed.settled();
    expect(placed.channel.messages.map(({ text }) => /Seed/.test(text))).toEqual([false, true]);
  });

  it('withdraws a new message that landed unheard, when the rules have changed by the retry', async () => {
    const { discord, comfy, troupe } = parts;
    const { channel, guild, member } = community(parts);
    const placed = await heldOrder(parts, {}, channel(), member);
    const post = discord.intercept({ method: 'POST', when: carriesResult, hang: true, applyThenFail: true });
    discord.deleteMessage(placed.interaction.message);
    comfy.release();
    await post.reached();
    await troupe.request('PATCH', `/api/v1/settings/${guild.id}`, { blocked_terms: ['lighthouse'] });
    post.release();
    await placed.settled('undeliverable');
    const shown = placed.channel.messages.map(({ attachments, text }) => [attachments.length, text]);
    expect(shown).toEqual([[0, expect.stringMatching(/withheld/)]]);
  });

  it('sends a smaller copy of what Discord finds too large, and keeps the original', async () => {
    const limit = parts.discord.intercept({ when: ({ size }) => size > 150_000, code: 40_005, times: Infinity });
    const placed = order(parts);
    const { attachments } = await placed.expectDeliveredOnce();
    limit.release();
    expect(attachments[0].name).toMatch(/\.webp$/);
    expect((await parts.troupe.get(`/api/v1/job/${placed.row().id}/image`)).bytes.length).toBeGreaterThan(150_000);
  });

  it.each([
    ['the prompt', /lighthouse/, /Seed/],
    ['the name of the model', /alpha/, /<@\d+>/],
  ])('still posts the image when AutoMod objects to %s', async (_, word, kept) => {
    const when = ({ method, body }) => method === 'PATCH' && word.test(body.content);
    const rule = parts.discord.intercept({ when, code: AUTOMOD, times: Infinity });
    const { text } = await order(parts)
      .expectDeliveredOnce()
      .finally(() => rule.release());
    expect(text).toMatch(kept);
    expect(text).not.toMatch(word);
  });

  it.each([
    ['', false],
    [', in a channel whose history the bot may not read', true],
  ])('puts the result back when a progress edit lands on top of it%s', async (_, isBlind) => {
    const { discord, comfy } = parts;
    const channel = discord.addChannel(isBlind ? { botPermissions: without('ReadMessageHistory') } : {});
    const when = (request) => isProgress(request) && request.path.startsWith(isBlind ? '/channels' : '/webhooks');
    const late = discord.intercept({ when, hold: true });
    comfy.hold();
    const placed = order(parts, {}, channel);
    await placed.interaction.acknowledged();
    if (isBlind) placed.interaction.expireToken();
    await late.reached();
    comfy.release();
    await placed.interaction.image();
    late.release();
    const { text, history, buttons } = await placed.expectDeliveredOnce();
    expect(history.at(-2).text).toMatch(/Rendering/);
    expect(text).toMatch(/Seed/);
    expect(buttons.map(({ label }) => label)).not.toContain('Cancel');
  });
});
