import type { Sentence } from '../../base/i18n/phrases.js';
import type { Catalogue } from '../../library/entries/catalogue.js';
import type { Entry, Portrait } from '../../library/entries/entry.js';
import type { KnownWorkflows } from '../workflows/known-workflows.js';
import type { CycleStep, LoraPools } from './lora-pool.js';
import type { ModelFacts } from './model-facts.js';
import type { ModelLists } from './model-lists.js';
import { createRandom, type Random } from './random.js';

export interface PlanContext {
  catalogue: Catalogue;
  /** Undefined when no server's models are known: names then pass through as typed. */
  models?: ModelLists | undefined;
  /** Without them, only the library's are known. */
  workflows?: KnownWorkflows | undefined;
  defaultCheckpoint?: string | undefined;
  modelFacts?(type: 'lora' | 'checkpoint', file: string): ModelFacts | undefined;
  /** Those that a server has, without the excluded. The same array until they change. */
  lorasOfFamily?(family: string): readonly string[];
  /** Where it is not, a model is told in its own words to keep the picture safe for work. */
  adultAllowed?: boolean;
  /** The order brings pictures of its own, which leave no room for portraits. */
  hasPictures?: boolean;
  /** The covers of the library's characters, by id, when portraits were asked for. */
  covers?: ReadonlyMap<string, Portrait> | undefined;
  /** The members' characters that `catalogue.find` also knows here. Its lists hold only the library's. */
  ownCharacters?: { mine: readonly Entry[]; shared: readonly Entry[] };
  /** Undefined where there is no database. */
  pools?: LoraPools | undefined;
  /** What the cyclers gave to the images before this one in its series. */
  earlierSteps?: readonly CycleStep[];
  /** What the cyclers gave to the image that this one revises, and are to give again. */
  heldSteps?: readonly CycleStep[] | undefined;
  /** These three say what may be drawn at random or suggested. They never hide what is asked for by name. */
  permitsEntry(entry: Entry): boolean;
  /** For LoRA names and wildcard lines. */
  permitsText(text: string): boolean;
  permitsCheckpoint(name: string): boolean;
}

/** What the steps of resolving one plan share. */
export interface Resolution {
  context: PlanContext;
  warnings: Set<Sentence>;
  random(purpose: string): Random;
  /** `random` draws another entry only when none of these is left. */
  prefers?(entry: Entry): boolean;
}

export function startResolution(context: PlanContext, seed: string): Resolution {
  return { context, warnings: new Set(), random: (purpose) => createRandom(seed, purpose) };
}
