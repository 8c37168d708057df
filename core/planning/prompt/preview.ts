import { z } from 'zod';
import type { RenderPlan } from './plan.js';
import { shownPlan } from './plan.js';

export const previewSchema = z.object({
  positive: z.string(),
  negative: z.string(),
  face: z.string().describe('The prompt of the face pass; empty for no such pass'),
  hand: z.string().describe('The prompt of the hand pass; empty for no such pass'),
  loras: z.array(z.object({ name: z.string(), weight: z.number() })).describe('In the order they are loaded'),
  checkpoint: z.string().nullable().describe('Null when none was chosen and no server is known'),
  seed: z.string(),
  width: z.number().int(),
  height: z.number().int(),
  warnings: z.array(z.string()),
});

export type Preview = z.infer<typeof previewSchema>;

export function toPreview(plan: RenderPlan): Preview {
  const { positive, negative, face, hand, checkpoint, seed, width, height, warnings } = shownPlan(plan);
  const loras = plan.loras.map(({ name, weight }) => ({ name, weight }));
  return { positive, negative, face, hand, loras, checkpoint, seed, width, height, warnings };
}
