import { listOf } from '../../base/common/loose.js';
import { KIND_NAMES, type Kind } from '../../library/entries/kinds.js';
import { isOwnCharacterId } from '../../library/own/character-store.js';
import type { PlanContext } from '../../planning/prompt/context.js';
import type { RenderPlan } from '../../planning/prompt/plan.js';
import { resolvePlan } from '../../planning/prompt/resolve-plan.js';
import type { Selection } from '../../planning/prompt/selection.js';
import { isRandom } from '../../planning/prompt/slots.js';
import { drawnSize } from './derive.js';

/** The preset first, since it decides what the other slots would hold. */
const PINNED_KINDS: Kind[] = ['preset', ...KIND_NAMES.filter((kind) => kind !== 'preset' && kind !== 'checkpoint')];

/**
 * The selection that gives one image again today, with its seed and with what was drawn for it.
 * A slot that comes out the same by itself is left alone, so that a preset's own switches for it still hold.
 */
export function pinnedSelection(asked: Selection, plan: RenderPlan, context: PlanContext): Selection {
  const { aspect: _, count: __, ...rest } = asked;
  const { seed, steps, cfg } = plan;
  // A workflow that was picked in the checkpoint's place is more than its model.
  const picked = context.workflows?.choiceLabelled(asked.checkpoint ?? '') ?? '';
  const checkpoint = context.workflows?.chosenBy(picked) ? picked : plan.checkpoint;
  const selection: Selection = { ...rest, ...drawnSize(plan), seed, steps, cfg, checkpoint: checkpoint ?? undefined };
  // The name of a member's character may mean somebody else, or nobody, to whoever asks now.
  if (idsOf(plan, 'character').some(isOwnCharacterId)) selection.character = idsOf(plan, 'character');
  // Without the text and the models, which draw no entries and may no longer resolve.
  const drawnToday = (): RenderPlan =>
    resolvePlan({ ...selection, prompt: undefined, negative: undefined, lora: undefined }, seed, {
      ...context,
      models: undefined,
    });

  for (const kind of PINNED_KINDS) {
    const names = listOf(selection[kind]).flatMap((text) => listOf(text.split(',')));
    if (!names.some(isRandom) && idsOf(plan, kind).join() === idsOf(drawnToday(), kind).join()) continue;
    const worn = plan.subjects?.map(
      ({ outfit }, at) => outfit ?? (isRandom(names[at]) ? undefined : names[at]) ?? 'none',
    );
    const ids = (kind === 'outfit' && worn) || idsOf(plan, kind);
    Object.assign(selection, { [kind]: ids.length > 1 ? ids : (ids[0] ?? 'none') });
  }
  return selection;
}

function idsOf({ entries }: RenderPlan, kind: Kind): string[] {
  return entries.filter((entry) => entry.kind === kind && !entry.isInherited).map(({ id }) => id);
}
