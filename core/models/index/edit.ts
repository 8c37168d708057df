import { z } from 'zod';
import { UserError } from '../../base/common/errors.js';
import { jsonIn, objectOf, withoutUndefined } from '../../base/common/loose.js';
import type { Sidecar } from './model.js';
import { factsOfSidecar, MAX_NOTES_LENGTH } from './sidecar-facts.js';

const label = z.string().trim().min(1).max(300);
const strength = z.number().min(-10).max(10).nullable();

export const modelEditSchema = z
  .strictObject({
    display_name: label,
    base_model: label,
    triggers: z.array(label).max(200),
    tags: z.array(label).max(200),
    strength: strength.describe('Recommended. Null removes it'),
    clip_strength: strength,
    favourite: z.boolean(),
    notes: z.string().max(MAX_NOTES_LENGTH),
    excluded: z.boolean(),
    poi: z.boolean().describe('Shows a real person'),
    minor: z.boolean().describe('Shows a minor'),
    adult: z.boolean().describe('Meant for adult pictures. It is read back as `flags.nsfw`'),
  })
  .partial();
export type ModelEdit = z.infer<typeof modelEditSchema>;

/** Puts each value where LoRA Manager keeps it. */
export function withEdit(sidecar: Sidecar, edit: ModelEdit): Sidecar {
  const { display_name, base_model, triggers, tags, strength, clip_strength, favourite, notes, excluded } = edit;
  const newTips = withoutUndefined({ strength, clip_strength });
  const tips = Object.entries({ ...objectOf(jsonIn(sidecar.usage_tips)), ...newTips });
  return {
    ...withFlags(sidecar, edit),
    ...withoutUndefined({ model_name: display_name, base_model, tags, notes, favorite: favourite, exclude: excluded }),
    ...(triggers && { civitai: { ...objectOf(sidecar.civitai), trainedWords: triggers } }),
    ...(Object.keys(newTips).length > 0 && {
      usage_tips: JSON.stringify(Object.fromEntries(tips.filter(([, value]) => value !== null))),
    }),
  };
}

/** The operator's flags are kept apart from Civitai's, so that neither can lift the other's. */
function withFlags(sidecar: Sidecar, { poi, minor, adult }: ModelEdit): Sidecar {
  const changes = withoutUndefined({ poi, minor, nsfw: adult });
  if (Object.keys(changes).length === 0) return sidecar;
  const flagged = { ...sidecar, content_flags: { ...objectOf(sidecar.content_flags), ...changes } };
  const { flags } = factsOfSidecar(flagged);
  const stuck = (['poi', 'minor', 'nsfw'] as const).find((flag) => changes[flag] === false && flags[flag]);
  if (!stuck) return flagged;
  throw new UserError(
    'conflict',
    `Civitai flags this model as ${stuck}, and only your own flags can be taken off. Nothing was changed.`,
  );
}
