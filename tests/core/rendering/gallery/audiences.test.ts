import { expect, it } from 'vitest';
import { sharedStage } from '../../../rig/stage.js';
import { community } from '../../members/scene.js';

const parts = sharedStage();
const VIEW = ['ViewChannel'];
const gallery = async (who) => (await parts.discord.slash('gallery', {}, who).reply()).text;

async function withStaffRoom(settings = {}) {
  const { discord } = parts;
  const scene = await community(parts, settings);
  const { guild } = scene;
  const role = discord.addRole({ guild });
  const overwrites = [
    { target: guild.everyone, deny: VIEW },
    { target: role, allow: VIEW },
  ];
  const room = discord.addChannel({ guild, overwrites });
  const [maker, colleague] = [0, 1].map(() => ({ member: discord.addMember({ guild, roles: [role] }) }));
  return { ...scene, room, overwrites, maker, colleague };
}

it('shows a picture only to members who can see its channel, or the parent of its thread', async () => {
  const { discord } = parts;
  const { room, overwrites, maker, colleague, reader, imagine } = await withStaffRoom();
  await imagine({ prompt: 'a secret plan', character: 'mara_voss' }, { ...maker, channel: room });
  const thread = discord.addThread(room);
  await imagine({ prompt: 'a hidden thread' }, { ...maker, channel: thread });
  await imagine(
    { prompt: 'a closed circle' },
    { ...maker, channel: discord.addThread(room, { type: 12, botJoined: true }) },
  );
  expect(await gallery(reader)).not.toMatch(/secret|hidden|circle/);
  expect(await gallery(colleague)).toMatch(/hidden.*secret/s);
  expect(await gallery(colleague)).not.toContain('circle');
  const covers = async (who) => (await discord.slash('browse', {}, who).reply()).attachments.length;
  expect([await covers(reader), await covers(colleague)]).toEqual([0, 1]);

  discord.updateChannel(room, {
    overwrites: [...overwrites, { target: reader.member, allow: VIEW }, { target: colleague.member, deny: VIEW }],
  });
  expect(await gallery(reader)).toContain('secret');
  expect(await gallery(colleague)).not.toContain('secret');
});

it("features a picture only where everybody could see it, and never for its maker's own favourite", async () => {
  const { discord, troupe } = parts;
  const { guild, room, overwrites, maker, colleague, artist, reader, imagine, configure } = await withStaffRoom();
  const showcase = discord.addChannel({ guild });
  await configure({ showcase_channel_id: showcase.id, showcase_favourites: 1 });
  const secret = await imagine({}, { ...maker, channel: room });
  const [vain, liked] = [await imagine(), await imagine()];
  await discord.press(secret, 'Favourite', colleague).reply();
  await discord.press(vain, 'Favourite', artist).reply();
  await discord.press(liked, 'Favourite', reader).reply();
  const namesIn = ({ attachments }) => attachments.map(({ name }) => name);
  expect(namesIn(await discord.waitForMessage(showcase))).toEqual(namesIn(liked));

  async function topIn(channel) {
    const { body } = await troupe.post('/api/v1/schedules', { kind: 'top', when: 'daily 4am', channel_id: channel.id });
    await troupe.post(`/api/v1/schedules/${body.id}/run`);
    return namesIn(await discord.waitForMessage(channel));
  }
  expect(await topIn(discord.addChannel({ guild }))).toEqual(namesIn(liked));
  expect(await topIn(discord.addChannel({ guild, overwrites }))).toEqual(namesIn(secret));
  expect(showcase.messages).toHaveLength(1);
});

it('takes a picture out of public view with its post, also when that went while Troupe was down', async () => {
  const { discord, troupe } = parts;
  const { guild, artist, reader, imagine, configure, until } = await community(parts);
  const showcase = discord.addChannel({ guild });
  await configure({ showcase_channel_id: showcase.id, showcase_favourites: 1 });
  const messages = [];
  for (const prompt of ['a heron', 'a crane', 'a stork', 'an egret']) messages.push(await imagine({ prompt }));
  for (const message of messages.slice(0, 2)) await discord.press(message, 'Favourite', reader).reply();
  await until('the showcase', () => showcase.messages.length === 2);

  discord.deleteMessage(messages[0]);
  await until('its copy to go', () => showcase.messages.length === 1);
  await troupe.stop();
  discord.deleteMessage(messages[1]);
  discord.deleteMessage(messages[2]);
  await troupe.start();
  await discord.ready();
  await until('the other copy to go', () => showcase.messages.length === 0);
  expect((await gallery(reader)).match(/heron|crane|stork|egret/g)).toEqual(['egret']);
  await discord.slash('history', {}, artist).reply(/egret.*stork.*crane.*heron/s);
});
