import { z } from 'zod';
import { KIND_NAMES } from '../../library/entries/kinds.js';
import { LIMITS } from '../prompt/selection.js';

export const MAX_LIST = 500;
export const MAX_OWN_CHARACTERS = 200;

export const discordId = z.string().regex(/^\d{1,20}$/, 'must be a Discord id');
const ids = z.array(discordId).max(MAX_LIST);
const name = z.string().trim().min(1).max(LIMITS.name);

export const HIDEABLE_KINDS = [...KIND_NAMES, 'lora'] as const;
export type HideableKind = (typeof HIDEABLE_KINDS)[number];
const patterns = z
  .array(
    name.regex(
      new RegExp(`^(?:${HIDEABLE_KINDS.join('|')}):.`),
      `must be kind:name, with one of the kinds ${HIDEABLE_KINDS.join(', ')}`,
    ),
  )
  .max(MAX_LIST);

const whole = (min: number, max: number): z.ZodNumber => z.number().int().min(min).max(max);

export const allowanceSchema = z.strictObject({
  max_waiting: whole(1, 1000).describe('Unfinished images that a member may have at once'),
  daily_images: whole(0, 100_000).nullable().describe('Images in any 24 hours. Null for no limit'),
  daily_gpu_minutes: whole(1, 100_000).nullable().describe('GPU time in any 24 hours. Null for no limit'),
  cooldown_seconds: whole(0, 86_400).describe('The pause between two requests'),
  weight: z.number().min(0.1).max(100).describe('Weight 2 gets two turns for every one of weight 1'),
});
export type Allowance = z.infer<typeof allowanceSchema>;

/** How mature a cover or a model's preview is, in Civitai's steps. */
export const MATURE_LEVELS = ['PG', 'PG13', 'R', 'X', 'XXX'] as const;

/** What the admins of one Discord server decide. The keys are those of the API. */
export const guildSettingsSchema = z.strictObject({
  allowed_channel_ids: ids.describe('Empty for all. A thread goes by its channel'),
  allowed_role_ids: ids.describe('Empty for everyone'),
  default_checkpoint: name.nullable(),
  default_preset: name.nullable(),
  hidden: patterns.describe('Entries and models that are not offered, as kind:name. * is any text'),
  visible: patterns.describe('As hidden, but a kind that is named here shows only these'),
  max_pixels: whole(LIMITS.minSide ** 2, LIMITS.maxSide ** 2).describe('Width times height'),
  max_steps: whole(1, LIMITS.maxSteps),
  max_count: whole(1, LIMITS.maxCount),
  ...allowanceSchema.shape,
  roles: z
    .record(discordId, allowanceSchema.partial())
    .describe("By role. A member gets the best of their roles' values"),
  allow_adult: z.boolean().describe('In age-restricted channels, and only if TROUPE_ALLOW_ADULT is on'),
  spoiler_from: whole(0, 95).describe('From this score of the pixel check, in percent, a picture gets a spoiler'),
  withhold_from: whole(0, 99).describe('From this score a picture is withheld'),
  blocked_terms: z.array(z.string().trim().min(1).max(100)).max(MAX_LIST),
  hide_previews_from: z.enum(MATURE_LEVELS).describe('Covers and model previews of this level and above are hidden'),
  recipe_in_files: z.boolean().describe('Whether posted files carry their prompt and settings'),
  own_characters: z.boolean().describe('Whether members may make and use characters of their own'),
  max_own_characters: whole(1, MAX_OWN_CHARACTERS).describe('A member who has this many cannot make another here'),
  approve_characters: z.boolean().describe("Whether a moderator must approve a member's character before it is shared"),
  report_channel_id: discordId.nullable(),
  showcase_channel_id: discordId.nullable(),
  showcase_favourites: whole(1, 10_000).describe('How many favourites take an image to the showcase channel'),
});

export type GuildSettings = z.infer<typeof guildSettingsSchema>;

export const DEFAULT_GUILD_SETTINGS: GuildSettings = {
  allowed_channel_ids: [],
  allowed_role_ids: [],
  default_checkpoint: null,
  default_preset: null,
  hidden: [],
  visible: [],
  max_pixels: LIMITS.maxSide ** 2,
  max_steps: LIMITS.maxSteps,
  max_count: LIMITS.maxCount,
  max_waiting: 8,
  daily_images: null,
  daily_gpu_minutes: null,
  cooldown_seconds: 0,
  weight: 1,
  roles: {},
  allow_adult: false,
  spoiler_from: 50,
  withhold_from: 90,
  blocked_terms: [],
  hide_previews_from: 'R',
  recipe_in_files: false,
  own_characters: true,
  max_own_characters: 25,
  approve_characters: false,
  report_channel_id: null,
  showcase_channel_id: null,
  showcase_favourites: 5,
};
