import {
  type APIApplication,
  PermissionsBitField,
  REST,
  type RESTAPIPartialCurrentUserGuild,
  RESTEvents,
  Routes,
} from 'discord.js';
import { isRefusal } from '../../bot/discord-errors.js';
import { inviteLink, NEEDED_PERMISSIONS } from '../../bot/invite.js';
import { codeOf, messageOf } from '../../core/base/common/errors.js';
import type { Settings } from '../../core/base/settings/schema.js';
import { type Finding, fail, ok, PATIENCE_MS, warn } from './finding.js';

export const PORTAL = 'https://discord.com/developers/applications';

const GUILDS_PER_PAGE = 200;
const MAX_SKEW_MS = 30_000;

export interface TokenCheck {
  finding: Finding;
  /** Discord said no, as against not answering. */
  isRefused: boolean;
  application?: APIApplication;
}

export function restFor(api: string, token: string): REST {
  return new REST({ api, retries: 0, timeout: PATIENCE_MS }).setToken(token);
}

export async function checkToken(rest: REST): Promise<TokenCheck> {
  try {
    const application = (await rest.get(Routes.currentApplication())) as APIApplication;
    return { application, isRefused: false, finding: ok('token', `It belongs to ${application.name}.`) };
  } catch (error) {
    // A token with characters that no header may hold never leaves the machine.
    if ((isRefusal(error) && error.status === 401) || codeOf(error) === 'UND_ERR_INVALID_ARG') {
      const fix = `Press Reset Token on the Bot page at ${PORTAL}. The client secret and public key are no tokens.`;
      return { isRefused: true, finding: fail('token', 'Discord refuses it.', fix) };
    }
    const detail = `Discord cannot be reached (${codeOf(error) ?? messageOf(error)}).`;
    return {
      isRefused: false,
      finding: fail('token', detail, "Check this machine's network, and DISCORD_API_URL if it is set."),
    };
  }
}

export async function checkDiscord(settings: Settings): Promise<Finding[]> {
  const token = settings.DISCORD_TOKEN;
  if (!token) return [warn('token', 'DISCORD_TOKEN is not set, so the bot is off.', 'Run "troupe setup".')];
  const rest = restFor(settings.DISCORD_API_URL, token);
  const clock: Finding[] = [];
  rest.once(RESTEvents.Response, (_, response) => clock.push(...checkClock(response.headers.get('date'))));
  const { finding, application } = await checkToken(rest);
  if (!application) return [finding, ...clock];
  const diverted = application.interactions_endpoint_url
    ? [
        fail(
          'commands',
          'Discord sends them to a web address, not to Troupe.',
          `Clear Interactions Endpoint URL at ${PORTAL}.`,
        ),
      ]
    : [];
  return [
    finding,
    ...diverted,
    ...checkAudience(application, settings.DISCORD_GUILD_IDS),
    ...checkGuilds(await guildsOf(rest), application.id, settings.DISCORD_GUILD_IDS),
    ...clock,
  ];
}

function checkAudience({ bot_public }: APIApplication, allowed: string[]): Finding[] {
  if (!bot_public || allowed.length > 0) return [];
  const fix = `List your servers in DISCORD_GUILD_IDS, or switch off Public Bot on the Bot page at ${PORTAL}.`;
  return [warn('servers', 'The bot is public, so anybody can add it to a server and use your GPU.', fix)];
}

async function guildsOf(rest: REST, after = '0'): Promise<RESTAPIPartialCurrentUserGuild[]> {
  const query = new URLSearchParams({ limit: String(GUILDS_PER_PAGE), after });
  const page = (await rest.get(Routes.userGuilds(), { query })) as RESTAPIPartialCurrentUserGuild[];
  return page.length < GUILDS_PER_PAGE ? page : [...page, ...(await guildsOf(rest, page.at(-1)?.id))];
}

function checkGuilds(guilds: RESTAPIPartialCurrentUserGuild[], applicationId: string, allowed: string[]): Finding[] {
  const invite = `Invite it with ${inviteLink(applicationId)}`;
  const served = guilds.filter(({ id }) => allowed.length === 0 || allowed.includes(id));
  const absent = allowed.filter((id) => !guilds.some((guild) => guild.id === id));
  const findings = absent.map((id) =>
    warn('servers', `DISCORD_GUILD_IDS names ${id}, but the bot is not there.`, invite),
  );
  if (served.length === 0) return [...findings, fail('servers', 'The bot is in no server that it may serve.', invite)];
  const lacking = served.flatMap(({ name, permissions }) => {
    const missing = new PermissionsBitField(BigInt(permissions)).missing(NEEDED_PERMISSIONS).join(', ');
    const fix = "Grant them to the bot's role, unless the channels that it serves already do.";
    return missing ? warn('permissions', `In ${JSON.stringify(name)} the bot lacks ${missing}.`, fix) : [];
  });
  return [
    ...findings,
    ...(lacking.length > 0 ? lacking : [ok('permissions', `Enough in every server (${served.length}).`)]),
  ];
}

function checkClock(discordsDate: string | null): Finding[] {
  const skew = Date.now() - Date.parse(discordsDate ?? '');
  if (Number.isNaN(skew)) return [];
  if (Math.abs(skew) <= MAX_SKEW_MS) return [ok('clock', "It agrees with Discord's.")];
  const detail = `It is ${Math.round(Math.abs(skew) / 1000)} s ${skew > 0 ? 'ahead of' : 'behind'} Discord's, and so are scheduled posts.`;
  return [fail('clock', detail, 'Let the system set its time automatically.')];
}
