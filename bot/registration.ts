import { createHash } from 'node:crypto';
import { type APIApplicationCommand, type REST, Routes } from 'discord.js';
import { fact } from '../core/db/facts.js';
import type { Services } from '../core/services/services.js';
import type { Command } from './command.js';

/** Registers the commands only if they changed: Discord allows 200 creations a day. */
export async function registerCommands(
  rest: REST,
  applicationId: string,
  commands: readonly Command[],
  { db, log }: Pick<Services, 'db' | 'log'>,
): Promise<void> {
  const body = commands.map(({ definition }) => definition);
  const route = Routes.applicationCommands(applicationId);
  const registered = fact<string>(db, 'registered-commands');
  // Discord's versions are in the fingerprint, so that commands which another program replaced are put back.
  const fingerprint = (remote: unknown): string => {
    const versions = (remote as APIApplicationCommand[]).map(({ id, version }) => `${id}:${version}`).sort();
    return createHash('sha256')
      .update(JSON.stringify([body, versions]))
      .digest('hex');
  };
  if ((await registered.read()) === fingerprint(await rest.get(route))) return;
  await registered.write(fingerprint(await rest.put(route, { body })));
  log.info(`Registered ${body.length} commands with Discord.`);
}
