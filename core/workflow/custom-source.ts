import { UserError } from '../common/errors.js';
import { hasPlaceholder } from '../graphs/placeholders.js';
import { phrase } from '../phrases/phrases.js';
import type { RenderPlan } from '../prompt/plan.js';

/** A custom workflow with no place for the plan's picture or mask would draw something unrelated. */
export function assertTakesSource(plan: RenderPlan): RenderPlan {
  const { customWorkflow, source, workflow } = plan;
  if (!customWorkflow || !source || customWorkflow.bindings.canvas) return plan;
  const { graph, bindings } = customWorkflow;
  const name = workflow ?? '';
  if (!bindings.picture && !hasPlaceholder(graph, 'INPUT_IMAGE')) {
    throw new UserError('invalid_request', phrase('picture.notInWorkflow', { name }));
  }
  if (source.mask && !hasPlaceholder(graph, 'MASK_IMAGE')) {
    throw new UserError('invalid_request', phrase('mask.notInWorkflow', { name }));
  }
  return plan;
}
