import { textOf } from '../../base/common/loose.js';
import type { Entry } from '../../library/entries/entry.js';
import {
  ARCHITECTURES,
  type Architecture,
  type FamilySettings,
  type QualityWords,
  type Signs,
  TUNINGS,
  type Variant,
  withVariants,
} from './descriptors.js';
import { type Evidence, recognise } from './recognise.js';

const STEPS_IN_NAME = /(?<!\d)([1-9]\d?)[ _-]?steps?/i;

export interface Family {
  /** Two files with one id can stand in for each other, unless `variantUnknown`. Tunings follow a `+`. */
  id: string;
  name: string;
  /** Which tensors it has. The model index shows this as `family`. */
  architecture: string;
  /** The evidence stops short of the model itself: Z-Image, say, but neither Turbo nor Base. */
  variantUnknown: boolean;
  reads: 'tags' | 'prose';
  /** Its LoRAs leave the text encoder alone. */
  modelOnlyLoras: boolean;
  multilingual: boolean;
  loraSize: string | undefined;
  /** Empty for a model that only comes bare, whose workflow has them. */
  settings: FamilySettings;
  quality: QualityWords;
}

/** What the model index knows of a file's family. */
export interface FamilyFacts {
  /** The architecture. */
  family: string | null;
  /** What tells its variants apart. Unlike a model's `baseModel`, `label` is never filled in from the architecture. */
  clues?: Pick<Evidence, 'marks' | 'label'>;
}

type Lineage = [Architecture, ...Variant[]];

const LINEAGES = new Map(
  ARCHITECTURES.flatMap((each) => lineagesFrom([each])).map((lineage) => [lineage.at(-1)?.id, lineage]),
);

export const FAMILY_IDS: readonly string[] = ARCHITECTURES.flatMap(withVariants).map(({ id }) => id);

/** By the `family` of the file's checkpoint entry, else by its tensors, its sidecar and its name, in that order. */
export function familyOf(file: string, facts?: FamilyFacts, entry?: Entry): Family | undefined {
  const corrected = familyById(textOf(entry?.data.family));
  if (corrected) return corrected;
  const found = recognise({ file, architecture: facts?.family ?? undefined, ...facts?.clues });
  if (!found) return undefined;
  const family = describe(found.lineage, found.tunings);
  const steps = found.tunings.length > 0 && STEPS_IN_NAME.exec(file)?.[1];
  return steps ? { ...family, settings: { ...family.settings, steps: Number(steps) } } : family;
}

/** Such as `pony`, or `pony+lcm`. */
export function familyById(written: string): Family | undefined {
  const [id, ...tuningIds] = written.toLowerCase().replace(/\s/g, '').split('+');
  const lineage = LINEAGES.get(id);
  const tunings = TUNINGS.filter((each) => tuningIds.includes(each.id));
  return lineage && tunings.length === tuningIds.length ? describe(lineage, tunings) : undefined;
}

/** True while either is unknown. A LoRA's name tells what it draws, and so never decides its architecture. */
export function loraFits(lora: FamilyFacts | undefined, model: Family | undefined): boolean {
  if (!lora?.family || !model) return true;
  if (lora.family !== model.architecture) return false;
  const size = model.loraSize && familyOf('', lora)?.loraSize;
  return !size || size === model.loraSize;
}

function describe(lineage: Lineage, tunings: Signs[]): Family {
  const [architecture] = lineage;
  const own = lineage.at(-1) ?? architecture;
  const remarks = [...tunings.map(({ name }) => name), ...(own.variantUnknown ? ['variant unknown'] : [])];
  return {
    id: [own, ...tunings].map(({ id }) => id).join('+'),
    name: remarks.length > 0 ? `${own.name} (${remarks.join(', ')})` : own.name,
    architecture: architecture.id,
    variantUnknown: own.variantUnknown,
    reads: lineage.findLast(({ reads }) => reads)?.reads ?? architecture.reads,
    modelOnlyLoras: architecture.modelOnlyLoras,
    multilingual: architecture.multilingual,
    loraSize: lineage.findLast(({ loraSize }) => loraSize)?.loraSize,
    settings: Object.assign({}, ...[...lineage, ...tunings].map(({ settings }) => settings)),
    quality: lineage.findLast(({ quality }) => quality)?.quality ?? {},
  };
}

function lineagesFrom(lineage: Lineage): Lineage[] {
  const variants = lineage.at(-1)?.variants ?? [];
  return [lineage, ...variants.flatMap((variant) => lineagesFrom([...lineage, variant]))];
}
