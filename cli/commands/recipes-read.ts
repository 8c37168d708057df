import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { MatchedView, ModelView, RecipeView, SummaryView } from '../../api/routes/recipes/views.js';
import { writeAtomically } from '../../core/base/common/atomic-write.js';
import { codeOf, UserError } from '../../core/base/common/errors.js';
import { didYouMean } from '../../core/base/common/near-names.js';
import type { Page } from '../../core/base/common/page.js';
import type { Settings } from '../../core/base/settings/schema.js';
import type { ApiClient } from '../api-client.js';
import type { JsonFlag } from '../output.js';
import { fileNamed, RECIPES, reportLines, withInstance } from './recipes-shared.js';

export function listRecipes(settings: Settings, words: string[], flags: JsonFlag & { tag?: string }): Promise<void> {
  return withInstance(settings, async ({ client }) => {
    const items = await search(client, { query: words.join(' '), tag: flags.tag ?? '' });
    reportLines(flags, { items }, items.length > 0 ? items.map(lineOn) : ['No recipes were found.']);
  });
}

export async function showRecipe(settings: Settings, recipe: string, flags: JsonFlag): Promise<void> {
  const file = await fileNamed(recipe);
  const view = await withInstance(settings, ({ client }) =>
    client.json<MatchedView & Partial<RecipeView>>(
      file ? 'POST' : 'GET',
      `${RECIPES}/${file ? 'match' : recipe}`,
      file,
    ),
  );
  const { title, generator, positive, negative, seed, steps, cfg, sampler, scheduler, clip_skip, checkpoint } = view;
  const rows = [
    ...Object.entries({ title, tags: view.tags?.join(', '), generator, positive, negative, seed }),
    ['size', view.width && `${view.width}x${view.height}`],
    ...Object.entries({ steps, cfg, sampler, scheduler, clip_skip }),
    ['checkpoint', checkpoint && `${checkpoint.name}: ${stateOf(checkpoint)}`],
    ...view.loras.map((lora) => ['lora', `${lora.name} at ${lora.weight}: ${stateOf(lora)}`]),
  ];
  const filled = rows.filter(([, value]) => value || value === 0);
  reportLines(
    flags,
    view,
    filled.map(([label, value]) => `${String(label).padEnd(11)}${value}`),
  );
}

export function exportRecipes(
  settings: Settings,
  ids: string[],
  flags: JsonFlag & { output: string; overwrite?: boolean },
): Promise<void> {
  const folder = resolve(flags.output);
  return withInstance(settings, async ({ client }) => {
    const chosen = ids.length > 0 ? [] : await search(client, {});
    for (const id of new Set(ids)) chosen.push(await client.json('GET', `${RECIPES}/${encodeURIComponent(id)}`));
    // The picture first, so that a watching LoRA Manager never finds a recipe without one.
    const downloads = chosen.flatMap(({ id, image_url }) => [
      ...(image_url ? [{ url: image_url, file: join(folder, `${id}.webp`) }] : []),
      { url: `${RECIPES}/${id}/file?${new URLSearchParams({ folder })}`, file: join(folder, `${id}.recipe.json`) },
    ]);
    const files = downloads.map(({ file }) => file);
    const taken = !flags.overwrite && files.find((file) => existsSync(file));
    if (taken) throw new UserError('conflict', `${taken} exists. Choose another folder, or add --overwrite.`);
    for (const { url, file } of downloads) {
      await writeAtomically(file, await client.bytes('GET', url)).catch((cause: unknown) => {
        throw new UserError('invalid_request', `Could not write ${file} (${codeOf(cause)}). Choose another folder.`);
      });
    }
    reportLines(flags, { recipes: chosen.length, files }, [...files, `Exported: ${chosen.length}.`]);
  });
}

async function search(client: ApiClient, filters: Record<string, string>): Promise<SummaryView[]> {
  const items: SummaryView[] = [];
  for (let cursor: string | null = ''; cursor !== null; ) {
    const query = new URLSearchParams({ ...filters, limit: '200', cursor });
    const page: Page<SummaryView> = await client.json('GET', `${RECIPES}?${query}`);
    items.push(...page.items);
    cursor = page.next;
  }
  return items;
}

function lineOn({ id, title, tags, lora_count, missing_loras, missing_checkpoint }: SummaryView): string {
  const missing = [missing_checkpoint && 'the checkpoint', missing_loras && `${missing_loras} of ${lora_count} LoRAs`];
  const lack = missing.filter(Boolean).join(' and ');
  return [id, title, tags.length > 0 && `[${tags.join(', ')}]`, lack && `lacks ${lack}`].filter(Boolean).join('  ');
}

function stateOf({ status, file, matched_by, differs, suggestions }: ModelView): string {
  if (status === 'missing') return `missing.${didYouMean(suggestions)}`;
  const doubts = [
    differs && 'another file than the recipe used',
    status !== 'ready' && 'broken, excluded or on no server',
  ];
  return [`${file}, by ${matched_by}`, ...doubts].filter(Boolean).join(', but ');
}
