import { once } from 'node:events';
import { describe, expect, it } from 'vitest';
import { WebSocket } from 'ws';
import { without } from './server.js';
import { failure, file, newClient, startWithBot } from './test-bot.js';

const names = (message) => message.attachments.map(({ name }) => name);

describe('messages', () => {
  it('keeps, replaces and clears files as an edit asks', async () => {
    const { discord, client } = await startWithBot();
    const sent = await client.channels.cache.get(discord.channel.id).send({ content: 'a', files: [file('a.png')] });
    const message = await discord.waitForMessage(discord.channel);
    await sent.edit('b');
    await sent.edit({ attachments: [...sent.attachments.values()], files: [file('b.png')] });
    await sent.edit({ files: [file('c.png')] });
    await sent.edit({ attachments: [] });
    expect(message.history.map(names)).toEqual([['a.png'], ['a.png'], ['a.png', 'b.png'], ['c.png'], []]);
  });

  it('moves a file that an embed shows into that embed', async () => {
    const { discord, client } = await startWithBot();
    const embeds = [{ image: { url: 'attachment://a.png' } }];
    const sent = await client.channels.cache.get(discord.channel.id).send({ embeds, files: [file('a.png', 5)] });
    expect(sent.attachments.size).toBe(0);
    expect(await (await fetch(sent.embeds[0].image.url)).text()).toBe('a.png');
    expect(await failure(sent.edit({ embeds }))).toBe('accepted');
    expect(await failure(sent.edit({ embeds, attachments: [] }))).toBe('400 50035');
  });

  it('works out who is pinged', async () => {
    const { discord, send } = await startWithBot();
    const content = '<@1> <@&2> @everyone';
    for (const allowed_mentions of [undefined, { parse: [] }, { users: ['1'] }]) {
      await send(discord.channel, { content, allowed_mentions });
    }
    expect(discord.channel.messages.map(({ pinged }) => pinged)).toEqual([['1', '2', 'everyone'], [], ['1']]);
  });

  it('lists the newest first, and forgets deleted ones', async () => {
    const { discord, client, send } = await startWithBot();
    for (const content of ['a', 'b', 'c']) await send(discord.channel, { content });
    const { messages } = client.channels.cache.get(discord.channel.id);
    const gone = discord.channel.messages[1];
    discord.deleteMessage(gone);
    expect((await messages.fetch()).map(({ content }) => content)).toEqual(['c', 'a']);
    expect(await failure(messages.fetch(gone.id))).toBe('404 10008');
  });

  it('keeps no bytes or history when asked not to', async () => {
    const { discord, send } = await startWithBot({ keepHistory: false });
    await send(discord.channel, {}, [{ name: 'a.png', data: Buffer.alloc(9) }]);
    const [{ attachments, history }] = discord.channel.messages;
    expect([attachments[0].size, attachments[0].bytes, history, discord.requests]).toEqual([9, undefined, [], []]);
  });
});

describe('places', () => {
  it('refuses those that are shut, each with its own code', async () => {
    const { discord, send } = await startWithBot();
    const [deleted, left] = [discord.addChannel(), discord.addGuild()];
    discord.deleteChannel(deleted);
    discord.removeGuild(left);
    for (const [channel, answer] of [
      [deleted, '404 10003'],
      [left.channel, '403 50001'],
      [discord.addChannel({ botPermissions: without('ViewChannel') }), '403 50001'],
      [discord.addThread(discord.addChannel({ botPermissions: without('SendMessagesInThreads') })), '403 50013'],
      [discord.addThread(discord.channel, { archived: true, locked: true }), '403 160005'],
      [discord.addChannel({ type: 'forum' }), '400 40058'],
      [discord.dmChannel(discord.addMember({ acceptsDms: false })), '403 50007'],
      [discord.dmChannel(discord.addMember({ guild: left })), '403 50278'],
    ]) {
      expect(await failure(send(channel, { content: 'a' }))).toBe(answer);
    }
  });

  it('takes DMs, and forum posts with their tag', async () => {
    const { discord, client } = await startWithBot();
    await client.users.send(discord.member.id, 'Hello');
    expect(discord.dmChannel().messages[0].text).toBe('Hello');
    const forum = discord.addChannel({ type: 'forum', tags: ['Art'], requiresTag: true });
    const { threads, availableTags } = await client.channels.fetch(forum.id);
    const post = { name: 'Weekly', message: { files: [file('a.png')] } };
    expect(await failure(threads.create(post))).toBe('400 40067');
    await threads.create({ ...post, appliedTags: [availableTags[0].id] });
    const message = await discord.waitForMessage(forum);
    expect([message.channel.name, names(message)]).toEqual(['Weekly', ['a.png']]);
  });

  it('refuses edits in an archived thread until a message reopens it', async () => {
    const { discord, client } = await startWithBot();
    const thread = discord.addThread();
    const sent = await (await client.channels.fetch(thread.id)).send('a');
    discord.updateChannel(thread, { archived: true });
    expect(await failure(sent.edit('b'))).toBe('400 50083');
    await sent.reply('c');
    expect(await failure(sent.edit('b'))).toBe('accepted');
  });

  it('tells the bot of changes', async () => {
    const { discord, client } = await startWithBot({ delayMs: 5 });
    discord.updateChannel(discord.channel, { nsfw: true });
    expect((await once(client, 'channelUpdate'))[1].nsfw).toBe(true);
    discord.removeGuild(discord.guild);
    expect((await once(client, 'guildDelete'))[0].id).toBe(discord.guild.id);
  });
});

describe('faults', () => {
  const posts = { method: 'POST', path: /messages$/ };

  it('makes the client retry after a 429, a 5xx and a reset', async () => {
    const { discord, send } = await startWithBot();
    for (const fault of [{ retryAfter: 0.01 }, { status: 503 }]) discord.intercept({ ...posts, ...fault });
    await send(discord.channel, { content: 'a' });
    expect(discord.requests.slice(-3).map(({ status }) => status)).toEqual([429, 503, 200]);
    const reset = discord.intercept({ ...posts, reset: true });
    await send(discord.channel, { content: 'b' });
    expect([reset.hits, discord.channel.messages.length]).toEqual([1, 2]);
  });

  it('doubles a message whose reply was lost, unless its nonce is enforced', async () => {
    const { discord, send } = await startWithBot();
    for (const body of [{ content: 'twice' }, { content: 'once', nonce: 'n', enforce_nonce: true }]) {
      discord.intercept({ ...posts, applyThenFail: true });
      await send(discord.channel, body);
    }
    expect(discord.channel.messages.map(({ text }) => text)).toEqual(['twice', 'twice', 'once']);
  });

  it.each([
    ['before', 0],
    ['after', 1],
  ])('holds a request %s it is applied', async (hold, countWhileHeld) => {
    const { discord, send } = await startWithBot();
    const held = discord.intercept({ ...posts, hold });
    const sending = send(discord.channel, { content: 'a' });
    await held.reached();
    expect(discord.channel.messages).toHaveLength(countWhileHeld);
    held.release();
    await sending;
    expect(discord.channel.messages).toHaveLength(1);
  });
});

describe('logging in', () => {
  it('refuses a wrong token over REST and on the gateway', async () => {
    const { discord } = await startWithBot();
    await expect(newClient(discord).login('wrong')).rejects.toMatchObject({ code: 'TokenInvalid' });
    const socket = new WebSocket(discord.apiUrl.replace('http', 'ws'));
    await once(socket, 'message');
    socket.send(JSON.stringify({ op: 2, d: { token: 'wrong', intents: 1 } }));
    expect((await once(socket, 'close'))[0]).toBe(4004);
  });

  it('sends an event to each of several sessions', async () => {
    const { discord, client } = await startWithBot();
    const second = newClient(discord);
    await Promise.all([once(second, 'clientReady'), second.login(discord.token)]);
    const arrivals = [client, second].map((bot) => once(bot, 'interactionCreate'));
    const { id } = discord.slash('imagine');
    expect((await Promise.all(arrivals)).map(([interaction]) => interaction.id)).toEqual([id, id]);
  });

  it('takes a second client after the first has gone', async () => {
    const { discord, client } = await startWithBot();
    await client.destroy();
    const next = newClient(discord);
    await Promise.all([discord.connected(), next.login(discord.token)]);
    const handle = discord.slash('imagine');
    expect((await once(next, 'interactionCreate'))[0].id).toBe(handle.id);
    expect([discord.identifies, discord.registrations]).toEqual([2, 1]);
  });
});
