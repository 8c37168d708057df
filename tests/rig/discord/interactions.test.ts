import { describe, expect, it } from 'vitest';
import { without } from './server.js';
import { button, failure, file, row, startWithBot } from './test-bot.js';

describe('commands', () => {
  it('delivers typed options, and serves an attached file', async () => {
    const { imagine } = await startWithBot();
    const image = Buffer.from('pixels');
    const [, { options }] = await imagine({ character: 'mira', count: 2, aspect: 'Wide', image });
    expect(options.data.slice(0, 3).map(({ value }) => value)).toEqual(['mira', 2, 'wide']);
    expect(await (await fetch(options.getAttachment('image').url)).text()).toBe('pixels');
  });

  it('delivers a subcommand with the member, their roles and what they mention', async () => {
    const { discord, both } = await startWithBot();
    const role = discord.addRole({ name: 'staff', permissions: ['ManageGuild'] });
    const member = discord.addMember({ roles: [role], locale: 'de' });
    const values = { where: discord.channel, who: discord.member, role };
    const [, got] = await both(discord.slash('queue pause', values, { member }));
    expect(got.options.getSubcommand()).toBe('pause');
    expect(got.options.getChannel('where').name).toBe('general');
    expect([got.options.getUser('who').username, got.options.getRole('role').name]).toEqual(['ada', 'staff']);
    expect([got.locale, got.memberPermissions.has('ManageGuild')]).toEqual(['de', true]);
    expect(got.member.roles.cache.has(role.id)).toBe(true);
  });

  it('does not send what a real client would not', async () => {
    const { discord } = await startWithBot();
    expect(() => discord.slash('paint')).toThrow('no command');
    expect(() => discord.slash('imagine', { colour: 'red' })).toThrow('no option');
    expect(() => discord.slash('imagine', { count: 5 })).toThrow('does not fit');
    expect(() => discord.slash('imagine', { aspect: 'tall' })).toThrow('not a choice');
    expect(() => discord.slash('queue pause')).toThrow('hidden from ada');
    expect(() => discord.slash('queue pause', {}, { channel: discord.dmChannel() })).toThrow('not offered in DMs');
    expect(() => discord.slash('queue', {}, { force: true })).toThrow('needs a subcommand');
  });

  it('takes up to 25 suggestions', async () => {
    const { discord, both } = await startWithBot();
    const [handle, got] = await both(discord.autocomplete('imagine', { count: 1, character: 'mi' }));
    const choice = { name: 'Mira', value: 'mira' };
    expect(got.options.getFocused()).toBe('mi');
    expect(await failure(got.respond(Array(26).fill(choice)))).toBe('400 50035');
    await got.respond([choice]);
    expect(await handle.choices()).toEqual([choice]);
  });

  it('hands a message menu its target', async () => {
    const { discord, both } = await startWithBot();
    const [, got] = await both(discord.messageMenu('Remix', discord.post({ files: [Buffer.from('x')] })));
    expect(got.targetMessage.attachments.first().contentType).toBe('image/png');
  });

  it('describes threads and DMs', async () => {
    const { discord, imagine } = await startWithBot();
    const post = discord.addThread(discord.addChannel({ type: 'forum', nsfw: true }));
    expect((await imagine({}, { channel: post }))[1].channel.parent.nsfw).toBe(true);
    expect((await imagine({}, { channel: discord.dmChannel() }))[1].channel.isDMBased()).toBe(true);
  });
});

describe('answers', () => {
  it('follows a deferred reply through its preview to the image', async () => {
    const { discord, imagine } = await startWithBot();
    const [handle, got] = await imagine();
    const response = await got.deferReply({ withResponse: true });
    const finished = handle.image();
    await got.editReply({ content: 'Rendering', files: [file('preview.jpg')] });
    const result = file('SPOILER_1.png', 1_500_000);
    await got.editReply({ content: 'Done', files: [result] });
    const { message, bytes } = await finished;
    expect(bytes.equals(result.attachment)).toBe(true);
    expect(message.id).toBe(response.interaction.responseMessageId);
    expect(message.attachments.map(({ spoiler }) => spoiler)).toEqual([true]);
    expect(message.history.map(({ text }) => text)).toEqual(['', 'Rendering', 'Done']);
    expect(discord.violations).toEqual([]);
  });

  it('takes one acknowledgement, of a fitting type and in time', async () => {
    const { discord, client, imagine } = await startWithBot();
    const answer = ({ id, token }, body) =>
      failure(client.rest.post(`/interactions/${id}/${token}/callback`, { body, auth: false }));
    const [handle, got] = await imagine();
    expect(await failure(got.webhook.send('early'))).toBe('404 10015');
    expect(await answer(handle, { type: 6 })).toBe('400 50035');
    expect(await answer(handle, { type: 5, data: { flags: 32768 } })).toBe('400 50035');
    expect(await answer(handle, { type: 5 })).toBe('accepted');
    expect(await answer(handle, { type: 5 })).toBe('400 40060');
    discord.settings.acknowledgeWithinMs = 0;
    expect(await answer((await imagine())[0], { type: 5 })).toBe('404 10062');
    expect(discord.violations).toHaveLength(5);
  });

  it('lets the bot token edit only a public reply once the token has expired', async () => {
    const { discord, client, imagine } = await startWithBot();
    const { messages } = client.channels.cache.get(discord.channel.id);
    const editLate = async (flags) => {
      const [handle, got] = await imagine();
      await got.deferReply({ flags });
      handle.expireToken();
      return [await failure(got.editReply('late')), await failure(messages.edit(handle.message.id, 'late'))];
    };
    expect(await editLate(0)).toEqual(['401 50027', 'accepted']);
    expect(await editLate(64)).toEqual(['401 50027', '404 10008']);
  });

  it('keeps a public placeholder public when a private follow-up fills it', async () => {
    const { imagine } = await startWithBot();
    const [handle, got] = await imagine();
    await got.deferReply();
    await got.followUp({ content: 'first', flags: 64 });
    await got.followUp({ content: 'second', flags: 64 });
    expect((await handle.reply('first')).ephemeral).toBe(false);
    expect(handle.followUps.map(({ ephemeral }) => ephemeral)).toEqual([true]);
  });

  it('announces and enforces permissions and the upload limit', async () => {
    const { discord, imagine } = await startWithBot({ uploadLimit: 100 });
    const [, got] = await imagine();
    await got.deferReply();
    expect(got.attachmentSizeLimit).toBe(100);
    expect(await failure(got.editReply({ files: [file('a.png', 101)] }))).toBe('413 40005');
    discord.updateChannel(discord.channel, { botPermissions: without('AttachFiles') });
    expect(await failure(got.editReply({ files: [file('a.png')] }))).toBe('403 50013');
    const [, next] = await imagine();
    expect(next.appPermissions.has('AttachFiles')).toBe(false);
    expect(next.channel.permissionsFor(next.guild.members.me).missing(['AttachFiles', 'EmbedLinks'])).toEqual([
      'AttachFiles',
    ]);
  });

  it('says what it last saw when the awaited reply does not come', async () => {
    const { discord, imagine } = await startWithBot();
    const [handle, got] = await imagine();
    await got.reply('No such character');
    discord.settings.patienceMs = 1;
    await expect(handle.image()).rejects.toThrow('No such character');
  });
});

describe('components', () => {
  const options = ['Coat', 'Gown'].map((label) => ({ label, value: label.toLowerCase() }));
  const select = { type: 3, custom_id: 'outfit', placeholder: 'Outfit', options };

  it('presses and chooses on a private panel, for its owner only', async () => {
    const { discord, both, imagine } = await startWithBot();
    const [handle, got] = await imagine();
    const text = { type: 10, content: 'Studio' };
    await got.reply({
      flags: 32768 | 64,
      components: [{ type: 17, components: [text, row(button('Go', 'go:1')), row(select)] }],
    });
    const panel = await handle.reply('Studio');
    expect(() => discord.press(panel, 'Go', { member: discord.addMember() })).toThrow('not theirs');
    expect(() => discord.choose(panel, 'Outfit', ['Coat', 'Gown'])).toThrow('1 to 1 values');
    expect((await both(discord.press(panel, 'Go')))[1].customId).toBe('go:1');
    const [choice, chosen] = await both(discord.choose(panel, 'Outfit', 'Gown'));
    await chosen.deferUpdate();
    const updated = choice.reply().then((message) => message.text);
    await chosen.editReply({ components: [{ type: 10, content: chosen.values[0] }] });
    expect(await updated).toBe('gown');
  });

  it('submits a modal with the untouched fields as they were filled', async () => {
    const { discord, both, imagine } = await startWithBot();
    const [handle, got] = await imagine();
    await got.reply({ components: [row(button('Edit'))] });
    const [opener, pressed] = await both(discord.press(await handle.reply(), 'Edit'));
    const components = [
      { type: 18, label: 'Prompt', component: { type: 4, custom_id: 'prompt', style: 2, value: 'old' } },
      { type: 18, label: 'Wear', component: select },
      row({ type: 4, custom_id: 'seed', label: 'Seed', style: 1, value: '7' }),
    ];
    const modal = { custom_id: 'edit', title: 'Edit', components };
    expect(await failure(pressed.showModal({ ...modal, title: 'x'.repeat(46) }))).toBe('400 50035');
    await pressed.showModal(modal);
    expect((await opener.modal()).title).toBe('Edit');
    const [submit, submitted] = await both(discord.submitModal(opener, { Prompt: 'new', outfit: 'Coat' }));
    expect(['prompt', 'seed'].map((id) => submitted.fields.getTextInputValue(id))).toEqual(['new', '7']);
    expect(submitted.fields.getStringSelectValues('outfit')).toEqual(['coat']);
    await submitted.update('Edited');
    expect(await submit.reply('Edited')).toBe(handle.message);
  });
});
