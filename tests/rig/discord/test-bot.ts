import { once } from 'node:events';
import { Client, Events, GatewayIntentBits, Partials } from 'discord.js';
import { onTestFinished } from 'vitest';
import { startDiscord } from './server.js';

const named = (name, type, rest = {}) => ({ name, type, description: name, ...rest });

export const COMMANDS = [
  named('imagine', 1, {
    options: [
      named('character', 3, { autocomplete: true }),
      named('count', 4, { min_value: 1, max_value: 4 }),
      named('aspect', 3, { choices: [{ name: 'Wide', value: 'wide' }] }),
      named('image', 11),
    ],
  }),
  named('queue', 1, {
    default_member_permissions: '32',
    contexts: [0],
    options: [named('pause', 1, { options: [named('where', 7), named('who', 6), named('role', 8)] })],
  }),
  { name: 'Remix', type: 3 },
];

export const button = (label, custom_id = label) => ({ type: 2, style: 1, label, custom_id });
export const row = (...components) => ({ type: 1, components });
export const file = (name, size = 8) => ({ name, attachment: Buffer.alloc(size, name) });

export function newClient(discord) {
  const rest = { api: discord.apiUrl };
  const client = new Client({ intents: [GatewayIntentBits.Guilds], partials: [Partials.Channel], rest });
  onTestFinished(() => client.destroy());
  return client;
}

/** A stand-in with a plain discord.js client logged in, for the tests of the stand-in itself. */
export async function startWithBot(options = {}) {
  const discord = await startDiscord({ acknowledgeWithinMs: 60_000, ...options });
  onTestFinished(() => discord.close());
  const client = newClient(discord);
  await Promise.all([once(client, Events.ClientReady), client.login(discord.token)]);
  await client.rest.put(`/applications/${discord.applicationId}/commands`, { body: COMMANDS });
  await discord.ready();

  /** Both ends of an interaction: the test's handle, and what the bot received. */
  async function both(handle) {
    const [received] = await once(client, Events.InteractionCreate);
    return [handle, received];
  }

  const imagine = (values = {}, who = {}) => both(discord.slash('imagine', values, who));
  const send = (channel, body, files = undefined) =>
    client.rest.post(`/channels/${channel.id}/messages`, { body, files });
  return { discord, client, both, imagine, send };
}

export const failure = (promise) =>
  promise.then(
    () => 'accepted',
    (error) => `${error.status} ${error.code}`,
  );
