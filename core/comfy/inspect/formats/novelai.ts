import { numberOf } from '../../../base/common/loose.js';
import type { RawRecipe } from '../loras.js';
import { cleanTextOf, countOf, type Fields, fieldsOf, itemsOf, nameOf, seedOf } from '../values.js';

export function readNovelAi(source: Fields): RawRecipe | undefined {
  const comment = fieldsOf(source.comment ?? source);
  const isSigned = /^novelai/i.test(cleanTextOf(source.software) ?? '');
  if (!isSigned && !('scale' in comment && ('uc' in comment || 'v4_prompt' in comment))) return undefined;
  const caption = fieldsOf(fieldsOf(comment.v4_prompt).caption);
  const characters = itemsOf(caption.char_captions).flatMap((entry) => cleanTextOf(fieldsOf(entry).char_caption) || []);
  return {
    generator: 'novelai',
    positive: cleanTextOf(caption.base_caption ?? comment.prompt ?? source.description),
    negative: cleanTextOf(fieldsOf(fieldsOf(comment.v4_negative_prompt).caption).base_caption ?? comment.uc),
    characters: characters.length > 0 ? characters : undefined,
    seed: seedOf(comment.seed),
    steps: countOf(comment.steps),
    cfg: numberOf(comment.scale),
    sampler: nameOf(comment.sampler),
    scheduler: nameOf(comment.noise_schedule),
    width: countOf(comment.width),
    height: countOf(comment.height),
    model: { title: nameOf(source.source) },
    loras: [],
  };
}
