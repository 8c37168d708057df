import { createHash } from 'node:crypto';
import {
  type APIApplicationCommand,
  ApplicationCommandType,
  ApplicationIntegrationType,
  type REST,
  Routes,
} from 'discord.js';
import { fact } from '../core/base/db/facts.js';
import type { Services } from '../core/services.js';
import type { Command } from './command.js';

/** Without this, the developer portal's User Install setting would let anybody use the commands in any server. */
const IN_SERVERS_ONLY = { integration_types: [ApplicationIntegrationType.GuildInstall] };

/** Registers the commands only if they changed: Discord allows 200 creations a day. */
export async function registerCommands(
  rest: REST,
  applicationId: string,
  commands: readonly Command[],
  { db, log }: Pick<Services, 'db' | 'log'>,
): Promise<void> {
  const body = commands.map(({ definition }) => ({ ...definition, ...IN_SERVERS_ONLY }));
  const route = Routes.applicationCommands(applicationId);
  const registered = fact<string>(db, 'registered-commands');
  // Discord's versions are in the fingerprint, so that commands which another program replaced are put back.
  const fingerprint = (remote: unknown): string => {
    const versions = (remote as APIApplicationCommand[]).map(({ id, version }) => `${id}:${version}`).sort();
    return createHash('sha256')
      .update(JSON.stringify([body, versions]))
      .digest('hex');
  };
  const query = new URLSearchParams({ with_localizations: 'true' });
  const current = (await rest.get(route, { query })) as APIApplicationCommand[];
  if ((await registered.read()) === fingerprint(current)) return;
  // Discord gives an application with Activities a command of its own, and refuses a list that leaves it out.
  const launchers = current.filter(({ type }) => type === ApplicationCommandType.PrimaryEntryPoint);
  await registered.write(fingerprint(await rest.put(route, { body: [...body, ...launchers] })));
  log.info(`Registered ${body.length} commands with Discord.`);
}
