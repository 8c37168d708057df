import { z } from 'zod';
import { OPERATOR } from '../../core/base/access/actor.js';
import { UserError } from '../../core/base/common/errors.js';
import { didYouMean, nearNames } from '../../core/base/common/near-names.js';
import { fold } from '../../core/base/common/text.js';
import type { Entry } from '../../core/library/entries/entry.js';
import { KIND_NAMES, type Kind } from '../../core/library/entries/kinds.js';
import type { RenderPlan } from '../../core/planning/prompt/plan.js';
import { toPreview } from '../../core/planning/prompt/preview.js';
import { LIMITS, selectionSchema } from '../../core/planning/prompt/selection.js';
import type { ModelSource } from '../../core/rendering/generation/known-models.js';
import type { Planner } from '../../core/rendering/generation/planner.js';
import { answer, type Tool, tool } from './tool.js';

const kind = z.enum(KIND_NAMES);

/** `freshPlanner` looks at the library's files again, since a client keeps this process for days. */
export function libraryTools(
  freshPlanner: (models?: ModelSource) => Promise<Planner>,
  freshModels: () => Promise<ModelSource>,
): Tool<unknown>[] {
  async function offered(kinds: readonly Kind[]): Promise<Entry[]> {
    const { catalogue, permitsEntry } = (await freshPlanner()).contextFor(OPERATOR);
    return kinds.flatMap((one) => catalogue.list(one)).filter((entry) => permitsEntry(entry));
  }

  return [
    tool({
      name: 'search_library',
      description: 'Find characters, outfits, scenes, styles and other entries. Their ids go into a selection.',
      input: z.object({
        query: z.string().max(LIMITS.name).default('').describe('Words of the name or the content. Empty lists all'),
        kind: kind.optional(),
        limit: z.number().int().min(1).max(200).default(20),
      }),
      async run({ query, kind, limit }) {
        const words = fold(query).split(' ');
        const holdsAll = (text: string): boolean => words.every((word) => fold(text).includes(word));
        const entries = await offered(kind ? [kind] : KIND_NAMES);
        const byName = entries.filter(({ id, name }) => holdsAll(`${id} ${name}`));
        const byContent = byName.length < limit ? entries.filter(({ data }) => holdsAll(valuesIn(data))) : [];
        const found = [...new Set([...byName, ...byContent])].slice(0, limit);
        return answer(found.map(({ kind, id, slug, name }) => ({ kind, id, slug, name })));
      },
    }),
    tool({
      name: 'get_entry',
      description: "Read one library entry's JSON.",
      input: z.object({ kind, id: z.string().max(LIMITS.name).describe('Its id, slug or name') }),
      async run({ kind, id }) {
        const { catalogue, permitsEntry } = (await freshPlanner()).contextFor(OPERATOR);
        const entry = catalogue.find(kind, id);
        if (entry && permitsEntry(entry)) return answer(entry.data);
        const near = nearNames(
          id,
          (await offered([kind])).map((other) => other.id),
        );
        throw new UserError('unknown_entry', `There is no ${kind} called "${id}".${didYouMean(near)}`);
      },
    }),
    tool({
      name: 'preview_prompt',
      description: 'Show the prompt, LoRAs and size that a selection gives, without rendering it.',
      input: selectionSchema,
      async run(selection) {
        const [plan] = (await freshPlanner(await freshModels())).plan(OPERATOR, { ...selection, count: 1 }).plans;
        return answer(toPreview(plan as RenderPlan));
      },
    }),
  ];
}

/** Without the keys, which every entry of a kind shares. */
function valuesIn(data: unknown): string {
  return typeof data === 'object' && data !== null ? Object.values(data).map(valuesIn).join(' ') : String(data);
}
