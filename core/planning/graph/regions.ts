import type { Link } from '../../comfy/client/graph.js';
import type { Need } from '../../comfy/client/inventory.js';
import type { PlannedLora, RenderPlan } from '../prompt/plan.js';
import type { GraphBuilder } from './graph-builder.js';

/** One character's strip of the picture. */
export interface Region {
  /** Ends the ids of its nodes. */
  number: number;
  positive: string;
  face: string;
  hand: string;
  loras: PlannedLora[];
}

export function regionsOf({ subjects = [], loras }: RenderPlan): Region[] {
  return subjects.flatMap(({ region }, at) =>
    region ? { ...region, number: at + 1, loras: loras.filter(({ name }) => region.loras.includes(name)) } : [],
  );
}

/** The LoRAs that act on the whole picture. */
export function sharedLoras(plan: RenderPlan): PlannedLora[] {
  const regional = regionsOf(plan).flatMap(({ loras }) => loras);
  return plan.loras.filter((lora) => !regional.includes(lora));
}

/** It came to ComfyUI together with the other nodes that regions use. */
export function regionNeeds(plan: RenderPlan): Need[] {
  return regionsOf(plan).length > 0 ? ['node:ConditioningSetProperties'] : [];
}

/** White in the region. Asking twice gives the same nodes. */
export function maskOf(builder: GraphBuilder, plan: RenderPlan, { number }: Region): Link {
  const { width, height } = plan;
  const edge = (strips: number): number => Math.round((width * strips) / regionsOf(plan).length);
  return builder.add(`region_${number}`, 'MaskComposite', {
    destination: builder.add('region_none', 'SolidMask', { value: 0, width, height }),
    source: builder.add(`region_strip_${number}`, 'SolidMask', {
      value: 1,
      width: edge(number) - edge(number - 1),
      height,
    }),
    x: edge(number - 1),
    y: 0,
    operation: 'add',
  });
}

/** Each region's prompt and LoRAs act only inside its mask, while every one of them sees the whole picture. */
export function conditionRegions(
  builder: GraphBuilder,
  plan: RenderPlan,
  clip: Link,
  negative: Link,
): { positive: Link; negative: Link } {
  const regions = regionsOf(plan);
  const sides = regions.map((region) => {
    const { number } = region;
    const hooks = hooksOf(builder, region);
    const hooked = hooks
      ? builder.add(`clip_${number}`, 'SetClipHooks', { clip, hooks, apply_to_conds: false, schedule_clip: false })
      : clip;
    const properties = {
      strength: 1,
      set_cond_area: 'default',
      mask: maskOf(builder, plan, region),
      ...(hooks && { hooks }),
    };
    const confine = (id: string, cond_NEW: Link): Link =>
      builder.add(`${id}_in_${number}`, 'ConditioningSetProperties', { cond_NEW, ...properties });
    return {
      confine,
      text: builder.add(`positive_${number}`, 'CLIPTextEncode', { clip: hooked, text: region.positive }),
    };
  });
  const combine = (id: string, parts: Link[]): Link =>
    parts.reduce((conditioning_1, conditioning_2, at) =>
      builder.add(`${id}_with_${at + 1}`, 'ConditioningCombine', { conditioning_1, conditioning_2 }),
    );
  // Guidance multiplies whatever differs between the two sides, so a LoRA must act on the negative one as well.
  const hasLoras = regions.some(({ loras }) => loras.length > 0);
  return {
    positive: combine(
      'positive',
      sides.map(({ confine, text }) => confine('positive', text)),
    ),
    negative: hasLoras
      ? combine(
          'negative',
          sides.map(({ confine }) => confine('negative', negative)),
        )
      : negative,
  };
}

function hooksOf(builder: GraphBuilder, { number, loras }: Region): Link | undefined {
  let hooks: Link | undefined;
  for (const [at, { name, weight, clipWeight = weight }] of loras.entries()) {
    const lora = { lora_name: builder.spell(`LoRA:${name}`), strength_model: weight, strength_clip: clipWeight };
    hooks = builder.add(`hook_${number}_${at + 1}`, 'CreateHookLora', { ...lora, ...(hooks && { prev_hooks: hooks }) });
  }
  return hooks;
}
