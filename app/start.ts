import { buildApi } from '../api/app.js';
import type { App } from '../api/types.js';
import type { Bot } from '../bot/bot.js';
import { repeat } from '../core/base/common/repeat.js';
import { isWritable } from '../core/base/db/database.js';
import { KIND_NAMES } from '../core/library/entries/kinds.js';
import type { Library } from '../core/library/entries/library.js';
import { noDiscord } from '../core/planning/guilds/discord-view.js';
import type { Services } from '../core/services.js';
import type { Environment } from './base.js';
import type { Cleanup } from './cleanup.js';
import { listen } from './listen.js';
import { openServices } from './open-services.js';

const NO_TOKEN =
  'No DISCORD_TOKEN is set, so the bot is off. Create an application at https://discord.com/developers/applications, ' +
  'copy the token from its Bot page, and put DISCORD_TOKEN=<token> into a file named .env in this folder. ' +
  'docs/install.md has each step.';
const INDEX_CHECK_MS = 1000;

export interface RunningTroupe {
  services: Services;
  api: App;
  url: string;
  /** The admin key, if this start made it. */
  newKey: string | undefined;
  /** Rejects if Troupe cannot go on, and never resolves. */
  failure: Promise<never>;
}

/** Starts the API, the workers and the bot. Resolves once the API listens; running the cleanup stops it all. */
export async function startTroupe(environment: Environment): Promise<RunningTroupe> {
  const { settings, home, log, cleanup } = environment;
  const { services, work, startBackground, isQueueUp, refused } = await openServices(environment);
  await services.library.watch();
  log.info(describeLibrary(services.library));

  let isWorking = false;
  let bot: Bot | undefined;
  const api = await buildApi(
    services,
    () => ({
      queue: isWorking && isQueueUp(),
      library: true,
      database: isWritable(services.db),
      discord: settings.DISCORD_TOKEN ? (bot?.isReady() ?? false) : null,
    }),
    () => bot?.view ?? noDiscord(settings.DISCORD_TOKEN ? 'connecting' : 'off'),
  );
  cleanup.add(() => api.close());
  const url = await listen(api, settings.TROUPE_HOST, settings.TROUPE_PORT);
  await home.announce({ pid: process.pid, url, key: services.keys.localKey });
  log.info(`The console and the admin API are at ${url}, and the API's documentation at ${url}/docs.`);
  const newKey = await services.keys.createIfMissing();

  const working = work().then(async () => {
    await startBackground();
    isWorking = true;
    log.info('Troupe is running. Ctrl+C stops it.');
  });
  const connecting = connectDiscord(services, cleanup).then((started) => {
    bot = started;
    cleanup.add(() => started?.close());
  });
  const failure = new Promise<never>((_, reject) => {
    for (const part of [refused, working, connecting]) part.catch(reject);
  });
  return { services, api, url, newKey, failure };
}

function describeLibrary({ folder, current }: Library): string {
  const count = KIND_NAMES.reduce((sum, kind) => sum + current().list(kind).length, 0);
  return `The library is in ${folder} (entries: ${count}). Edits are picked up as you save.`;
}

async function connectDiscord(services: Services, cleanup: Cleanup): Promise<Bot | undefined> {
  const token = services.settings.DISCORD_TOKEN;
  if (!token) {
    services.log.warn(NO_TOKEN);
    return undefined;
  }
  const indexing = repeat(INDEX_CHECK_MS, services.log, () => services.suggestions.prepare());
  cleanup.add(() => indexing.stop());
  const [{ startBot }, { createCommands }] = await Promise.all([
    import('../bot/bot.js'),
    import('../commands/index.js'),
  ]);
  return startBot(token, createCommands(services), services);
}
