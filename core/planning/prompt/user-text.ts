import { textOf } from '../../base/common/loose.js';
import type { Sentence } from '../../base/i18n/phrases.js';
import { phrase } from '../../base/i18n/phrases.js';
import { withoutRemarks } from '../../library/entries/template.js';
import { fromA1111 } from './a1111.js';
import { MAX_WEIGHT } from './brackets.js';
import type { Resolution } from './context.js';
import { withEmbeddings } from './embeddings.js';
import { expandText } from './expand-text.js';
import { type LoraRequest, parseLoraList, takeLoraTags, withoutLoraTags } from './lora-text.js';
import type { Request } from './slots.js';
import { tagsOf } from './tags.js';

/** The three keys that add to a preset's instead of replacing them. The preset's part comes first. */
export interface UserText {
  positive: string[];
  negative: string[];
  loras: (LoraRequest & { typed: boolean })[];
  /** The two halves of `positive`, for prose. The member's has had only its choices made and its LoRAs taken out. */
  ofPreset: string[];
  asTyped: string;
}

type Part = Omit<UserText, 'ofPreset'>;

export function resolveUserText({ selection, preset }: Request, resolution: Resolution, isProse = false): UserText {
  const warnOfWeight = (): void => void resolution.warnings.add(phrase('plan.weightLimited', { most: MAX_WEIGHT }));
  const note = (sentence: Sentence): void => void resolution.warnings.add(sentence);
  const own = (source: { prompt?: unknown; negative?: unknown; lora?: unknown }, typed: boolean): Part => {
    const known = resolution.context.models?.loras;
    function expand(key: 'prompt' | 'negative'): string {
      // In prose, `#` begins a heading.
      const text = isProse ? textOf(source[key]) : withoutRemarks(textOf(source[key]));
      return expandText(text, { purpose: `${typed ? 'typed' : 'preset'} ${key}`, typed }, resolution);
    }
    const forComfy = (text: string): string =>
      withEmbeddings(
        fromA1111(text, { isProse, note }),
        isProse ? undefined : resolution.context.models?.embeddings,
        note,
      );
    const { rest, loras } = takeLoraTags(expand('prompt'), known);
    const positive = forComfy(rest);
    const negative = expand('negative');
    if (withoutLoraTags(negative) !== negative) {
      resolution.warnings.add(phrase('plan.loraInNegative'));
    }
    return {
      asTyped: positive.trim(),
      positive: tagsOf(positive, isProse ? undefined : warnOfWeight),
      negative: tagsOf(forComfy(withoutLoraTags(negative)), warnOfWeight),
      loras: [...parseLoraList(textOf(source.lora), known), ...loras].map((lora) => ({ ...lora, typed })),
    };
  };

  const ofPreset = own(preset?.data ?? {}, false);
  const typed = own(selection, true);
  return {
    positive: [...ofPreset.positive, ...typed.positive],
    negative: [...ofPreset.negative, ...typed.negative],
    loras: [...ofPreset.loras, ...typed.loras],
    ofPreset: ofPreset.positive,
    asTyped: typed.asTyped,
  };
}
