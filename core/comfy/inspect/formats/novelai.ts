import type { RawRecipe } from '../loras.js';
import { countOf, type Fields, fieldsOf, listOf, nameOf, numberOf, seedOf, textOf } from '../values.js';

export function readNovelAi(source: Fields): RawRecipe | undefined {
  const comment = fieldsOf(source.comment ?? source);
  const isSigned = /^novelai/i.test(textOf(source.software) ?? '');
  if (!isSigned && !('scale' in comment && ('uc' in comment || 'v4_prompt' in comment))) return undefined;
  const caption = fieldsOf(fieldsOf(comment.v4_prompt).caption);
  const characters = listOf(caption.char_captions).flatMap((entry) => textOf(fieldsOf(entry).char_caption) || []);
  return {
    generator: 'novelai',
    positive: textOf(caption.base_caption ?? comment.prompt ?? source.description),
    negative: textOf(fieldsOf(fieldsOf(comment.v4_negative_prompt).caption).base_caption ?? comment.uc),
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
