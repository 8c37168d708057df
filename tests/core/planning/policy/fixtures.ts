import { loadContentRules } from '../../../../core/planning/policy/content-rules.js';

export const rules = loadContentRules();

export const GENERAL = { adultAllowed: false };
export const ADULT = { adultAllowed: true };

export function planOf(changes = {}) {
  return {
    positive: 'lighthouse',
    negative: '',
    face: '',
    hand: '',
    loras: [],
    checkpoint: 'base.safetensors',
    seed: '1',
    width: 512,
    height: 512,
    steps: 20,
    cfg: 5,
    sampler: 'euler',
    scheduler: 'normal',
    vae: null,
    clipSkip: null,
    vPrediction: false,
    textEncoders: null,
    workflow: null,
    entries: [],
    warnings: [],
    ...(typeof changes === 'string' ? { positive: changes } : changes),
  };
}

export function entryOf(changes = {}) {
  return { kind: 'character', id: 'mara', slug: 'mara', name: 'Mara', adult: false, minor: false, ...changes };
}

/** The sentence that refuses a positive prompt or a partial plan, or undefined when it is allowed. */
export function refusalOf(changes, context = GENERAL) {
  try {
    rules.judge(planOf(changes), context);
    return undefined;
  } catch (error) {
    if (error.code !== 'content_refused') throw error;
    return error.message;
  }
}
