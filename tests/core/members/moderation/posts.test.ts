import { expect, it } from 'vitest';
import { SMALL } from '../../../rig/rendered.js';
import { deleteResult } from '../../../rig/result-menu.js';
import { sharedStage } from '../../../rig/stage.js';
import { SLOW } from '../../../rig/tiers.js';
import { community, idOf } from '../scene.js';

const parts = sharedStage();

async function scheduledPost(guild, fields) {
  const { discord, troupe } = parts;
  const channel = discord.addChannel({ guild });
  const { body } = await troupe.post('/api/v1/schedules', { when: 'friday 6pm', channel_id: channel.id, ...fields });
  await troupe.post(`/api/v1/schedules/${body.id}/run`);
  return discord.waitForMessage(channel);
}

it('takes a deleted image and its credit out of a scheduled post, even across a crash', SLOW, async () => {
  await parts.troupe.restart({ child: true });
  const { discord, troupe } = parts;
  const { guild, artist, reader, moderator, imagine, until } = await community(parts);
  const [first, second] = [await imagine(), await imagine({}, reader)];
  for (const [message, who] of [
    [first, reader],
    [first, moderator],
    [second, moderator],
  ])
    await discord.press(message, 'Favourite', who).reply();
  const post = await scheduledPost(guild, { kind: 'top' });
  expect(post.text).toContain(artist.member.id);

  const outage = discord.intercept({ path: post.id, status: 503, times: Number.POSITIVE_INFINITY });
  await deleteResult(discord, first);
  await outage.reached();
  await troupe.kill();
  outage.release();
  await troupe.start();
  await until('the redraw', () => post.attachments.length === 1);
  expect(post.attachments.map(idOf)).toEqual(second.attachments.map(idOf));
  expect(post.text.split('\n').slice(1)).toEqual([expect.stringMatching(`^1\\. .*${reader.member.id}`)]);

  await troupe.request('DELETE', `/api/v1/members/${reader.member.id}`);
  await until('the post to go', () => post.deleted);
});

it('reports what a schedule rendered, with nobody to ban', SLOW, async () => {
  const { discord } = parts;
  const { guild, office, reader, moderator, explain, until } = await community(parts);
  const post = await scheduledPost(guild, { kind: 'fresh', count: 1, selection: { prompt: 'a kite', ...SMALL } });
  await explain(discord.messageMenu('Report', post, reader));
  const notice = await discord.waitForMessage(office);
  expect(notice.buttons.map(({ label }) => label)).toEqual(['Remove', 'Dismiss']);
  await discord.press(notice, 'Remove', moderator).reply('Removed');
  await until('the post to go', () => post.deleted);
});

it('takes down the post of an image that is deleted over the API', async () => {
  const { imagine, until } = await community(parts);
  const message = await imagine();
  await parts.troupe.request('DELETE', `/api/v1/gallery/${idOf(message.attachments[0])}`);
  await until('the post to go', () => message.deleted);
});
