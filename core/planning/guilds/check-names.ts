import { UserError } from '../../base/common/errors.js';
import { matchModelName } from '../../base/common/model-names.js';
import { truncate } from '../../base/common/text.js';
import { phrase } from '../../base/i18n/phrases.js';
import type { PlanContext } from '../prompt/context.js';
import { findModel } from '../prompt/find-model.js';
import { isRandom } from '../prompt/slots.js';
import type { GuildSettings, HideableKind } from './settings-schema.js';
import { visibilityOf } from './visibility.js';

const MAX_QUOTED = 100;

export type Known = Pick<PlanContext, 'catalogue' | 'models'>;

/** Only names that are new in `next` are checked, so that one which has gone stale never blocks saving. */
export function assertNewNamesKnown(current: GuildSettings, next: GuildSettings, known: Known): void {
  for (const key of ['hidden', 'visible'] as const) {
    for (const line of next[key]) if (!current[key].includes(line)) assertLineKnown(line, known);
  }
  for (const kind of ['checkpoint', 'preset'] as const) {
    const name = next[`default_${kind}`];
    if (name === null || name === current[`default_${kind}`]) continue;
    if (isRandom(name)) throw new UserError('invalid_request', phrase('admin.randomDefault', { kind }));
    const isShown = kind === 'preset' ? showsPreset(name, next, known) : showsCheckpoint(name, next, known);
    if (!isShown) throw new UserError('invalid_request', phrase('admit.hidden', { name }));
  }
}

/** A slip of the hand would hide nothing, or in the visible list everything, so a plain name must exist. */
function assertLineKnown(line: string, { catalogue, models }: Known): void {
  const colon = line.indexOf(':');
  const [kind, name] = [line.slice(0, colon) as HideableKind, line.slice(colon + 1).trim()];
  if (name.includes('*')) return;
  const isModel = kind === 'lora' || kind === 'checkpoint';
  if (isModel && (!models || matchModelName(name, models[`${kind}s`]).length > 0)) return;
  if (kind !== 'lora' && catalogue.find(kind, name)) return;
  throw new UserError('invalid_request', phrase('admin.unknownName', { kind, name: truncate(name, MAX_QUOTED) }));
}

function showsPreset(name: string, settings: GuildSettings, { catalogue, models }: Known): boolean {
  const preset = catalogue.find('preset', name);
  if (!preset) throw new UserError('invalid_request', phrase('admin.unknownPreset', { name }));
  return visibilityOf(settings, catalogue, models).showsEntry(preset);
}

function showsCheckpoint(name: string, settings: GuildSettings, { catalogue, models }: Known): boolean {
  const { showsCheckpoint: permits } = visibilityOf(settings, catalogue, models);
  const path = catalogue.find('checkpoint', name)?.id ?? name;
  return permits(findModel(path, { noun: 'checkpoint', names: models?.checkpoints, permits }));
}
