import { z } from 'zod';
import { address, discordId, flag, listOf, roleWeight, text, wholeNumber } from './values.js';

const DEFAULT_COMFYUI_URL = 'http://127.0.0.1:8188';
const web = ['http', 'https'] as const;
const folders = listOf(text).prefault('');

export const settingsSchema = z.object({
  DISCORD_TOKEN: text
    .transform((token) => token.replace(/^Bot\s+/i, ''))
    .optional()
    .describe('The bot token. Without it, everything but Discord runs.'),
  DISCORD_API_URL: address(web, 'https://discord.com/api')
    .prefault('https://discord.com/api')
    .describe("Discord's REST base without the version, for a proxy or a stand-in."),
  DISCORD_GUILD_IDS: listOf(discordId).prefault('').describe('Discord servers that may use the bot. Empty means any.'),
  TROUPE_OPERATOR_IDS: listOf(discordId)
    .prefault('')
    .describe('Discord users who may manage the queue, edit the library and delete images, and who have no quota.'),
  COMFYUI_URL: text
    .transform((value) => (value.toLowerCase() === 'none' ? '' : value))
    .pipe(listOf(address(web, DEFAULT_COMFYUI_URL)))
    .prefault(DEFAULT_COMFYUI_URL)
    .describe('One or more ComfyUI servers, separated by commas, or `none` when only remote workers render.'),
  REDIS_URL: address(['redis', 'rediss'], 'redis://127.0.0.1:6379')
    .optional()
    .describe('Runs the queue on Redis, which remote workers need. Without it the queue is embedded.'),
  TROUPE_HOME: text.prefault('./troupe-data').describe('The folder for the database, the images and the queue.'),
  TROUPE_LIBRARY: text
    .optional()
    .describe('The library folder. Without it, `library` under the home is filled with the starter library.'),
  TROUPE_HOST: text.prefault('127.0.0.1').describe('The address that the admin API listens on.'),
  TROUPE_PORT: wholeNumber(0, 65_535).prefault('5782').describe('The port of the admin API. 0 takes any free one.'),
  TROUPE_API_KEY: text
    .regex(/^[ -~]*$/, 'must hold only ASCII letters, digits and punctuation, because it is sent in a header')
    .optional()
    .describe('The admin key. Without it, one is made on first start and shown once.'),
  TROUPE_ALLOW_ADULT: flag.prefault('false').describe('Allows adult content where the content rules permit it.'),
  TROUPE_PIXEL_CHECK: z
    .string()
    .toLowerCase()
    .pipe(z.enum(['on', 'off'], 'must be on or off'))
    .prefault('on')
    .describe('Has a local classifier look at results, previews and uploads.'),
  TROUPE_ALLOW_DMS: flag.prefault('false').describe('Lets members use the bot in direct messages.'),
  LORA_DIRS: folders.describe("LoRA folders, separated by commas. Without them, ComfyUI's own lists serve."),
  CHECKPOINT_DIRS: folders.describe('Checkpoint folders, separated by commas.'),
  DIFFUSION_MODEL_DIRS: folders.describe('Folders of bare diffusion models, separated by commas.'),
  EMBEDDING_DIRS: folders.describe('Embedding folders, separated by commas.'),
  CIVITAI_URL: address(web, 'https://civitai.com')
    .prefault('https://civitai.com')
    .describe('Where Civitai is. It is contacted only when you ask.'),
  CIVITAI_API_KEY: text.optional().describe('For downloads that need an account.'),
  TROUPE_IMPORT_HOSTS: listOf(text)
    .prefault('')
    .describe('Hosts on private networks that recipes may be imported from, separated by commas.'),
  DANBOORU_URL: address(web, 'https://danbooru.donmai.us')
    .prefault('https://danbooru.donmai.us')
    .describe('Where `troupe tags sync` reads from.'),
  DANBOORU_TAGS_DB: text.optional().describe("A tag database to use in place of Troupe's own, such as danbooru-mcp's."),
  LLM_BASE_URL: address(web, 'http://127.0.0.1:11434/v1')
    .optional()
    .describe(
      'An OpenAI-compatible server, for drafting entries, `enhance` and translating prompts. Without it those are off.',
    ),
  LLM_MODEL: text.optional().describe('The model to ask there.'),
  LLM_API_KEY: text.optional().describe('Its key, if it needs one.'),
  TROUPE_CHECKPOINT: text
    .optional()
    .describe('The checkpoint to use when none is chosen. Without it, the first that a server has.'),
  TROUPE_ROLE_WEIGHTS: listOf(roleWeight)
    .prefault('')
    .describe('Queue weights as `roleId:2`, separated by commas. Weight 2 gets two turns for every one of weight 1.'),
  TROUPE_MAX_GUILD_WEIGHT: wholeNumber(1, 100)
    .prefault('4')
    .describe("The most that a queue weight counts when a Discord server's admin has set it."),
  TROUPE_MAX_PASSES: wholeNumber(0, 1000)
    .prefault('12')
    .describe('How often a job whose turn has come may be passed over to save loading a model.'),
  TROUPE_MAX_WAITING: wholeNumber(1, 1_000_000)
    .prefault('10000')
    .describe('New jobs are refused past this many waiting ones.'),
  TROUPE_MAX_ATTEMPTS: wholeNumber(1, 20)
    .prefault('3')
    .describe('How often a job is tried when a server crashes, hangs or runs out of memory.'),
  TROUPE_RENDER_TIMEOUT: wholeNumber(1, 86_400)
    .prefault('600')
    .describe('Seconds without a sign of progress after which a render counts as hung.'),
  TROUPE_POST_FORMAT: z
    .string()
    .toLowerCase()
    .pipe(z.enum(['auto', 'png', 'webp'], 'must be auto, png or webp'))
    .prefault('auto')
    .describe('What is posted. auto sends a light WebP copy when your uplink makes that clearly sooner.'),
  TROUPE_KEEP_DAYS: wholeNumber(0, 36_500)
    .prefault('0')
    .describe('Images older than this are removed, except favourites and covers. 0 keeps them.'),
  TROUPE_DISK_BUDGET_MB: wholeNumber(0, 100_000_000)
    .prefault('0')
    .describe('Past this size the oldest images are removed, except favourites and covers. 0 sets no budget.'),
  TROUPE_FORGET_AFTER_DAYS: wholeNumber(0, 365)
    .prefault('30')
    .describe("How long after the bot leaves a Discord server that server's data is removed."),
  TROUPE_WORKER_NAME: text.optional().describe("The name that `troupe worker` goes by. Without it, the machine's."),
  TROUPE_LOG_LEVEL: text
    .toLowerCase()
    .pipe(z.enum(['debug', 'info', 'warn', 'error'], 'must be debug, info, warn or error'))
    .prefault('info')
    .describe('One of debug, info, warn and error.'),
});

export type Settings = z.infer<typeof settingsSchema>;
