import { createReadStream } from 'node:fs';
import { codeOf, messageOf, UserError } from '../../core/base/common/errors.js';
import { inspect } from '../../core/comfy/inspect/inspect.js';
import type { Recipe, RecipeModel } from '../../core/comfy/inspect/recipe.js';
import { requirePicture, summaryOf } from '../../core/comfy/inspect/summary.js';
import { type JsonFlag, report } from '../output.js';

const MAX_MEGABYTES = 100;
const LABEL_WIDTH = 11;
const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file. Check the path.',
  EISDIR: 'it is a folder. Name a picture in it.',
  EACCES: 'permission was denied. Let this user read it.',
};

export async function inspectFile(file: string, flags: JsonFlag): Promise<void> {
  const recipe = await inspect(requirePicture(await readBounded(file), file));
  report(flags, summaryOf(recipe), () =>
    recipe ? describe(recipe) : ['This picture has no recipe. Editors and websites often remove it: try the original.'],
  );
}

/** As a stream, because a pipe has no size to check first. */
async function readBounded(file: string): Promise<Buffer> {
  const limit = MAX_MEGABYTES * 2 ** 20;
  const parts: Buffer[] = await createReadStream(file, { end: limit, highWaterMark: 2 ** 20 })
    .toArray()
    .catch((cause: unknown) => {
      const reason = CAUSES[codeOf(cause) ?? ''] ?? messageOf(cause);
      throw new UserError('invalid_request', `Cannot read ${file}: ${reason}`, { cause });
    });
  const bytes = Buffer.concat(parts);
  if (bytes.length <= limit) return bytes;
  throw new UserError('too_large', `${file} is too large. The limit for a picture is ${MAX_MEGABYTES} MB.`);
}

function describe(recipe: Recipe): string[] {
  type Row = [label: string, value: string | number | undefined];
  const rows: Row[] = [
    ['Generator', recipe.generator],
    ['Positive', recipe.positive],
    ...(recipe.characters ?? []).map((text): Row => ['Character', text]),
    ['Negative', recipe.negative],
    ['Seed', recipe.seed],
    ['Steps', recipe.steps],
    ['CFG', recipe.cfg],
    ['Sampler', recipe.sampler],
    ['Scheduler', recipe.scheduler],
    ['Size', recipe.width && recipe.height && `${recipe.width}x${recipe.height}`],
    ['Clip skip', recipe.clipSkip],
    ['Denoise', recipe.denoise],
    ['Model', recipe.model && labelOf(recipe.model)],
    ...recipe.loras.map((lora): Row => ['LoRA', `${labelOf(lora)} at ${lora.weight}`]),
  ];
  return rows
    .filter(([, value]) => value !== undefined && value !== '')
    .flatMap(([label, value]) =>
      String(value)
        .split('\n')
        // A stranger's text must not steer the terminal.
        .map((line, index) => (index === 0 ? label : '').padEnd(LABEL_WIDTH) + line.replace(/\p{Cc}/gu, ' ')),
    );
}

function labelOf({ name, title, hash, versionId }: RecipeModel): string {
  const [first, ...rest] = [name ?? title, hash && `hash ${hash}`, versionId && `Civitai version ${versionId}`].filter(
    Boolean,
  );
  return rest.length > 0 ? `${first} (${rest.join(', ')})` : `${first}`;
}
