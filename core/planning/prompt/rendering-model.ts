import { textOf } from '../../base/common/loose.js';
import { withForwardSlashes } from '../../base/common/model-names.js';
import { nearNames, suggest } from '../../base/common/near-names.js';
import { phrase, type Sentence } from '../../base/i18n/phrases.js';
import type { Graph } from '../../comfy/client/graph.js';
import type { Entry } from '../../library/entries/entry.js';
import { FAMILY_IDS, type Family, familyById } from '../families/families.js';
import type { PlanContext } from './context.js';
import { checkpointFamily } from './model-facts.js';

/** The model that will draw. */
export interface RenderingModel {
  file: string | undefined;
  family: Family | undefined;
  reads: Family['reads'];
  multilingual: boolean;
}

/** A correction that names no family is passed over, and the operator should hear of it. */
export function checkCorrection(checkpoint: Entry | undefined, warnings: Set<Sentence>): void {
  const family = textOf(checkpoint?.data.family);
  if (!checkpoint || !family || familyById(family)) return;
  const advice = suggest(nearNames(family, FAMILY_IDS));
  warnings.add(phrase('plan.unknownFamily', { name: checkpoint.name, family, advice }));
}

interface Chosen {
  checkpoint: { file: string } | undefined;
  workflow: { graph: Graph } | undefined;
}

/** A workflow's bare model is a recent one, so it reads prose in any language unless its family says otherwise. */
export function modelOf({ checkpoint, workflow }: Chosen, context: PlanContext): RenderingModel {
  const loaded = Object.values(workflow?.graph ?? {}).map(({ inputs }) => inputs.unet_name);
  const bare = loaded.find((name) => typeof name === 'string');
  const file = checkpoint?.file ?? (bare && withForwardSlashes(bare));
  const family = file ? checkpointFamily(file, context) : undefined;
  const isRecent = bare !== undefined;
  return {
    file,
    family,
    reads: family?.reads ?? (isRecent ? 'prose' : 'tags'),
    multilingual: family?.multilingual ?? isRecent,
  };
}
