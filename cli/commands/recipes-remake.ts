import type { Remade } from '../../api/routes/recipes/views.js';
import { UserError } from '../../core/base/common/errors.js';
import type { Settings } from '../../core/base/settings/schema.js';
import { assertCanRender, saveImages } from '../follow-jobs.js';
import { imagePaths } from '../image-paths.js';
import type { JsonFlag } from '../output.js';
import { printable } from '../output.js';
import { fileNamed, RECIPES, reportLines, withInstance } from './recipes-shared.js';

export async function remakeRecipe(
  settings: Settings,
  recipe: string,
  flags: JsonFlag & { output?: string },
): Promise<void> {
  const pathOf = imagePaths(flags.output);
  const given = await fileNamed(recipe);
  await withInstance(settings, async ({ client, isTemporary }) => {
    await assertCanRender(client, isTemporary);
    const { jobs, notes } = await client.json<Remade>('POST', `${RECIPES}${given ? '' : `/${recipe}`}/remake`, given);
    for (const note of notes) process.stderr.write(`${printable(note)}\n`);
    for (const { id, status, error, file, seed } of await saveImages(
      client,
      jobs.map(({ job_id }) => job_id),
      pathOf,
    )) {
      if (!file) throw new UserError('unavailable', error ?? `The job was ${status}.`);
      reportLines(flags, { id, file, seed, notes }, [`${file} (seed ${seed})`]);
    }
  });
}
