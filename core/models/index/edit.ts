import { z } from 'zod';
import { jsonIn, objectOf, withoutUndefined } from '../../base/common/loose.js';
import type { Sidecar } from './model.js';
import { MAX_NOTES_LENGTH } from './sidecar-facts.js';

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
  })
  .partial();
export type ModelEdit = z.infer<typeof modelEditSchema>;

/** Puts each value where LoRA Manager keeps it. */
export function withEdit(sidecar: Sidecar, edit: ModelEdit): Sidecar {
  const { display_name, base_model, triggers, tags, strength, clip_strength, favourite, notes, excluded } = edit;
  const newTips = withoutUndefined({ strength, clip_strength });
  const tips = Object.entries({ ...objectOf(jsonIn(sidecar.usage_tips)), ...newTips });
  return {
    ...sidecar,
    ...withoutUndefined({ model_name: display_name, base_model, tags, notes, favorite: favourite, exclude: excluded }),
    ...(triggers && { civitai: { ...objectOf(sidecar.civitai), trainedWords: triggers } }),
    ...(Object.keys(newTips).length > 0 && {
      usage_tips: JSON.stringify(Object.fromEntries(tips.filter(([, value]) => value !== null))),
    }),
  };
}
