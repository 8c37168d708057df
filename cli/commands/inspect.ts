import { inspect } from '../../core/comfy/inspect/inspect.js';
import type { Recipe, RecipeModel } from '../../core/comfy/inspect/recipe.js';
import { requirePicture, summaryOf } from '../../core/comfy/inspect/summary.js';
import { type JsonFlag, report } from '../output.js';
import { readNamedFile } from '../read-named-file.js';

const LABEL_WIDTH = 11;

export async function inspectFile(file: string, flags: JsonFlag): Promise<void> {
  const recipe = await inspect(requirePicture(await readNamedFile(file, 'a picture'), file));
  report(flags, summaryOf(recipe), () =>
    recipe ? describe(recipe) : ['This picture has no recipe. Editors and websites often remove it: try the original.'],
  );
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
