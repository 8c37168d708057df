import { textOf } from '../../base/common/loose.js';
import { phrase } from '../../base/i18n/phrases.js';
import { MAX_WEIGHT } from './brackets.js';
import type { Resolution } from './context.js';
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
  const own = (source: { prompt?: unknown; negative?: unknown; lora?: unknown }, typed: boolean): Part => {
    const known = resolution.context.models?.loras;
    const expand = (key: 'prompt' | 'negative'): string =>
      expandText(textOf(source[key]), { purpose: `${typed ? 'typed' : 'preset'} ${key}`, typed }, resolution);
    const { rest, loras } = takeLoraTags(expand('prompt'), known);
    const negative = expand('negative');
    if (withoutLoraTags(negative) !== negative) {
      resolution.warnings.add(phrase('plan.loraInNegative'));
    }
    return {
      asTyped: rest.trim(),
      positive: tagsOf(rest, isProse ? undefined : warnOfWeight),
      negative: tagsOf(withoutLoraTags(negative), warnOfWeight),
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
