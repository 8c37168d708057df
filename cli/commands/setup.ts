import type { APIApplication } from 'discord.js';
import { inviteLink } from '../../bot/invite.js';
import { codeOf, UserError } from '../../core/base/common/errors.js';
import { updateEnvFile } from '../../core/base/settings/env-file.js';
import { givenSettings } from '../../core/base/settings/load.js';
import { settingsSchema } from '../../core/base/settings/schema.js';
import { checkComfy } from '../doctor/comfy.js';
import { checkToken, PORTAL, restFor } from '../doctor/discord.js';
import { type Finding, linesOf } from '../doctor/finding.js';
import { openQuestions, type Questions } from '../questions.js';

type Given = Record<string, string | undefined>;

const { DISCORD_TOKEN, DISCORD_API_URL, COMFYUI_URL } = settingsSchema.shape;
const UNFINISHED = 'Set-up was not finished, and .env was left as it was.';

/** Goes by the unchecked settings, since a wrong one is a reason to run it. */
export async function setup(): Promise<void> {
  const given = givenSettings(process.env, process.cwd());
  const questions = openQuestions();
  try {
    const { token, application } = await askToken(questions, given);
    const comfy = await askComfy(questions, given);
    const owner = given.TROUPE_OPERATOR_IDS ? undefined : (application?.team?.owner_user_id ?? application?.owner?.id);
    const values = {
      ...(token && { DISCORD_TOKEN: token }),
      COMFYUI_URL: comfy,
      ...(owner && { TROUPE_OPERATOR_IDS: owner }),
    };
    const file = await updateEnvFile(process.cwd(), values).catch((error: unknown) => {
      throw new UserError(
        'invalid_settings',
        `.env cannot be written here (${codeOf(error)}). Use a folder of your own.`,
      );
    });
    const overridden = Object.entries(values).filter(
      ([name, value]) => process.env[name] && process.env[name] !== value,
    );
    const lines = [
      `Saved ${file}.`,
      ...overridden.map(([name]) => `${name} is also set in the environment, which wins. Remove it there.`),
      ...(owner ? ["The application's owner is Troupe's operator in Discord (TROUPE_OPERATOR_IDS)."] : []),
      ...(application ? [`Invite the bot with ${inviteLink(application.id)}`] : []),
      'Now run "npm start" in a clone, or "troupe start".',
    ];
    process.stdout.write(`${lines.join('\n')}\n`);
  } finally {
    questions.close();
  }
}

async function askToken(questions: Questions, given: Given): Promise<{ token?: string; application?: APIApplication }> {
  const api = DISCORD_API_URL.safeParse(given.DISCORD_API_URL).data;
  if (!api) throw new UserError('invalid_settings', 'DISCORD_API_URL is no address. Correct it or remove it.');
  tell(`Create an application at ${PORTAL}, and copy the token from its Bot page.`);
  for (let current = given.DISCORD_TOKEN; ; current = undefined) {
    const hint = current ? 'keeps the present one' : 'skips';
    const answer = await questions.ask(`Bot token (not shown; Enter ${hint}): `, { secret: true });
    if (answer === undefined) throw new UserError('invalid_settings', UNFINISHED);
    const token = DISCORD_TOKEN.parse(answer || current);
    if (!token) return {};
    const { finding, isRefused, application } = await checkToken(restFor(api, token));
    show([finding]);
    if (!isRefused) return { token, application };
  }
}

/** A server that is down is accepted, since it may simply not have been started yet. */
async function askComfy(questions: Questions, given: Given): Promise<string> {
  const current = COMFYUI_URL.safeParse(given.COMFYUI_URL).data ?? COMFYUI_URL.parse(undefined);
  // An address may hold a password.
  const shown = current.map((url) => url.replace(/\/\/[^/]*@/, '//')).join() || 'none';
  for (;;) {
    const answer = await questions.ask(`ComfyUI address (Enter for ${shown}): `);
    if (answer === undefined) throw new UserError('invalid_settings', UNFINISHED);
    const parsed = COMFYUI_URL.safeParse(answer);
    const urls = answer ? parsed.data : current;
    if (urls) {
      for (const url of urls) show((await checkComfy(url)).findings);
      return urls.join() || 'none';
    }
    tell(`That ${parsed.error?.issues[0]?.message}.`);
  }
}

function show(findings: Finding[]): void {
  tell(findings.flatMap(linesOf).join('\n'));
}

function tell(text: string): void {
  process.stderr.write(`${text}\n`);
}
