import { messageOf, UserError } from '../../core/base/common/errors.js';
import { checkComfy } from '../doctor/comfy.js';
import { checkDiscord } from '../doctor/discord.js';
import { type Finding, fail, linesOf, ok, warn } from '../doctor/finding.js';
import { checkLibrary } from '../doctor/library.js';
import { checkDatabase, checkDisk } from '../doctor/machine.js';
import { checkQueue } from '../doctor/queue.js';
import { type JsonFlag, report } from '../output.js';
import { settings as readSettings } from '../settings.js';

/** Changes nothing, and works whether or not Troupe is running. */
export async function doctor(flags: JsonFlag): Promise<void> {
  const findings = await examine().catch((error: unknown) => {
    if (!(error instanceof UserError)) throw error;
    return [fail('settings', error.message, '.env.example explains each one. The other checks need them.')];
  });
  const failures = findings.filter(({ status }) => status === 'fail').length;
  report(flags, { ok: failures === 0, findings }, () => [
    ...findings.flatMap(linesOf),
    '',
    failures === 0 ? 'Nothing needs fixing.' : `To fix: ${failures}.`,
  ]);
  if (failures > 0) process.exitCode = 1;
}

async function examine(): Promise<Finding[]> {
  const settings = readSettings();
  const servers = await Promise.all(settings.COMFYUI_URL.map(checkComfy));
  const answered = servers.flatMap(({ server }) => server ?? []);
  // A server that is down might have what the others lack.
  const all = answered.length > 0 && answered.length === servers.length ? answered : undefined;
  const others = await Promise.all([
    guarded('library', checkLibrary(settings, all)),
    guarded('discord', checkDiscord(settings)),
    guarded('queue', checkQueue(settings)),
    guarded('database', checkDatabase(settings.TROUPE_HOME)),
    guarded('disk', checkDisk(settings.TROUPE_HOME)),
  ]);
  const isBlind = settings.TROUPE_PIXEL_CHECK === 'off';
  const ofSettings = isBlind
    ? warn('settings', 'The pixel check is off, so only words are judged.', 'Remove TROUPE_PIXEL_CHECK=off.')
    : ok('settings', 'They are valid.');
  return [ofSettings, ...servers.flatMap(({ findings }) => findings), ...others.flat()];
}

/** One check that breaks must not hide what the others found. */
function guarded(check: string, looking: Promise<Finding | Finding[]>): Promise<Finding | Finding[]> {
  return looking.catch((error: unknown) => fail(check, `The check broke off (${messageOf(error)}).`, 'Run it again.'));
}
