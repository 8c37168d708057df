import { expect, it } from 'vitest';
import { available } from '../requirement.js';
import { hasSpec } from './limits/spec.js';
import { button, failure, row, startWithBot } from './test-bot.js';

const many = (count, make) => Array.from({ length: count }, (_, index) => make(`n${index}`));
const text = (length) => 'x'.repeat(length);
const v2 = (...components) => ({ flags: 32768, components });
const select = (options) => ({ type: 3, custom_id: 'pick', options });
const command = (rest) => ({ name: 'a', description: 'a', ...rest });
const option = (name, rest = {}) => ({ type: 3, name, description: 'a', ...rest });

const BAD_MESSAGES = [
  ['content must be 0 to 2000', { content: text(2001) }],
  ['empty message', { content: ' ' }],
  ['over 6000', { embeds: many(2, () => ({ description: text(3001) })) }],
  ['fields.0.value', { embeds: [{ fields: [{ name: 'a', value: text(1025) }] }] }],
  ['attachment://gone.png', { embeds: [{ image: { url: 'attachment://gone.png' } }] }],
  ['0 to 5 items', { components: many(6, (id) => row(button(id))) }],
  ['1 to 5 items', { components: [row(...many(6, button))] }],
  ['custom_id "a" twice', { components: [row(button('a')), row(button('a'))] }],
  ['custom_id must be 1 to 100', { components: [row(button('a', text(101)))] }],
  ['1 to 25 items', { components: [row(select(many(26, (label) => ({ label, value: label }))))] }],
  ['select alone', { components: [row(button('a'), select([{ label: 'a', value: 'a' }]))] }],
  ['type must be one of 1', { components: [{ type: 10, content: 'a' }] }],
  ['cannot go with components V2', { content: 'a', ...v2({ type: 10, content: 'a' }) }],
  ['at most 40', v2(...many(21, (id) => row(button(id))))],
  ['over 4000', v2(...many(2, () => ({ type: 10, content: text(2001) })))],
  ['nonce', { content: 'a', nonce: text(26) }],
  ['both parse and list', { content: 'a', allowed_mentions: { parse: ['users'], users: ['1'] } }],
  ['ephemeral only', { content: 'a', flags: 64 }],
];

const BAD_COMMANDS = [
  ['lower-case', [command({ name: 'Imagine' })]],
  ['description', [command({ description: text(101) })]],
  ['command "a" twice', [command(), command()]],
  ['0 to 25 items', [command({ options: many(26, option) })]],
  ['required ones first', [command({ options: [option('a'), option('b', { required: true })] })]],
  ['mixes subcommands', [command({ options: [option('a'), option('b', { type: 1 })] })]],
  [
    'without choices',
    [command({ options: [option('a', { autocomplete: true, choices: [{ name: 'a', value: 'a' }] })] })],
  ],
  [
    '8000',
    [command({ options: many(4, (id) => option(id, { choices: many(25, (name) => ({ name, value: text(99) })) })) })],
  ],
  ['Maximum number', many(16, (name) => ({ name, type: 3 }))],
];

it('refuses messages over the limits, without the help of the OpenAPI description', async () => {
  const { discord, send } = await startWithBot({ checkSpec: false });
  for (const [problem, body] of BAD_MESSAGES) {
    expect(await failure(send(discord.channel, body)), problem).toMatch(/^400 /);
    expect(discord.violations.pop().problem).toContain(problem);
  }
  expect(discord.channel.messages).toEqual([]);
  expect(await failure(send(discord.channel, { content: '🎭'.repeat(2000) }))).toBe('accepted');
});

it('refuses bad commands and keeps the earlier ones', async () => {
  const { discord, client } = await startWithBot({ checkSpec: false });
  for (const [problem, body] of BAD_COMMANDS) {
    const registered = client.rest.put(`/applications/${discord.applicationId}/commands`, { body });
    expect(await failure(registered), problem).toMatch(/^400 /);
    expect(discord.violations.pop().problem).toContain(problem);
  }
  expect(discord.registrations).toBe(1);
  expect((await client.application.commands.fetch()).map(({ name }) => name)).toEqual(['imagine', 'queue', 'Remix']);
});

const canCheckSpec = available("Discord's OpenAPI description", hasSpec, 'Put it in ../shared/data/discord.', {
  optional: true,
});

it.runIf(canCheckSpec)('refuses what only the OpenAPI description forbids', async () => {
  const { discord, send } = await startWithBot();
  expect(await failure(send(discord.channel, { content: 'a', tts: 'yes' }))).toBe('400 50035');
  expect(discord.violations[0].problem).toContain('tts');
});
