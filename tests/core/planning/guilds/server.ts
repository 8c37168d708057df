import { expect } from 'vitest';

export const SMALL = { prompt: 'a lighthouse', width: 64, height: 64 };

/** A Discord server of its own for one test, so that tests can share a stage. */
export async function newServer({ discord, troupe }, settings = {}, channelOptions = {}) {
  const guild = discord.addGuild();
  const channel = discord.addChannel({ guild, ...channelOptions });
  const member = discord.addMember({ guild });
  const server = {
    guild,
    channel,
    member,
    who: { member, channel },
    join: (options = {}) => ({ member: discord.addMember({ guild, ...options }), channel }),
    addRole: () => discord.addRole({ guild }),
    settings: async () => (await troupe.get(`/api/v1/settings/${guild.id}`)).body,
    async set(changes) {
      const { status, body } = await troupe.request('PATCH', `/api/v1/settings/${guild.id}`, changes);
      expect(status, body.error).toBe(200);
    },
    imagine: (options = {}, who = server.who) => discord.slash('imagine', { ...SMALL, ...options }, who),
    /** `queued`, or the private refusal. */
    async ask(options = {}, who = server.who) {
      const message = await server.imagine(options, who).reply();
      return message.ephemeral ? message.text : 'queued';
    },
  };
  await server.set(settings);
  return server;
}

export function lastGraph(comfy) {
  return JSON.stringify(comfy.submitted.at(-1).graph);
}
