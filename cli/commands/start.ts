import { buildApi } from '../../api/app.js';
import { type Cleanup, withCleanup } from '../../app/cleanup.js';
import { listen } from '../../app/listen.js';
import { openServices } from '../../app/open-services.js';
import type { Bot } from '../../bot/bot.js';
import { repeat } from '../../core/base/common/repeat.js';
import { claimHome } from '../../core/base/home/home.js';
import type { Settings } from '../../core/base/settings/schema.js';
import { KIND_NAMES } from '../../core/library/entries/kinds.js';
import type { Library } from '../../core/library/entries/library.js';
import { noDiscord } from '../../core/planning/guilds/discord-view.js';
import type { Services } from '../../core/services.js';
import { createLog } from '../log.js';
import { untilStopped } from '../stop-signal.js';

const NO_TOKEN =
  'No DISCORD_TOKEN is set, so the bot is off. Create an application at https://discord.com/developers/applications, ' +
  'copy the token from its Bot page, and put DISCORD_TOKEN=<token> into a file named .env in this folder. ' +
  'docs/discord-setup.md has each step.';
const INDEX_CHECK_MS = 1000;

export function start(settings: Settings): Promise<void> {
  return withCleanup(async (cleanup) => {
    const stopped = untilStopped();
    const log = createLog(settings.TROUPE_LOG_LEVEL);
    const home = claimHome(settings.TROUPE_HOME);
    cleanup.add(() => home.release());
    const { services, work, startBackground, isQueueUp, refused } = await openServices(settings, home, log, cleanup);
    await services.library.watch();
    log.info(describeLibrary(services.library));

    let isWorking = false;
    let bot: Bot | undefined;
    const app = await buildApi(
      services,
      () => ({
        queue: isWorking && isQueueUp(),
        library: true,
        discord: settings.DISCORD_TOKEN ? (bot?.isReady() ?? false) : null,
      }),
      () => bot?.view ?? noDiscord(settings.DISCORD_TOKEN ? 'connecting' : 'off'),
    );
    cleanup.add(() => app.close());
    const url = await listen(app, settings.TROUPE_HOST, settings.TROUPE_PORT);
    await home.announce({ pid: process.pid, url, key: services.keys.localKey });
    log.info(`The console and the admin API are at ${url}, and the API's documentation at ${url}/docs.`);
    const newKey = await services.keys.createIfMissing();
    // Not through the log, which people paste into bug reports.
    if (newKey) process.stdout.write(`\nYour admin API key, shown only this once: ${newKey}\n\n`);

    const working = work().then(async () => {
      await startBackground();
      isWorking = true;
      log.info('Troupe is running. Ctrl+C stops it.');
      return stopped;
    });
    const connecting = connectDiscord(services, cleanup).then((started) => {
      bot = started;
      cleanup.add(() => started?.close());
    });
    await Promise.race([stopped, refused, Promise.all([working, connecting])]);
    log.info('Stopping. Unfinished jobs carry on at the next start.');
  });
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
    import('../../bot/bot.js'),
    import('../../commands/index.js'),
  ]);
  return startBot(token, createCommands(services), services);
}
