import { type Capabilities, LIST_NAMES, type ListName } from './capabilities.js';

const LISTS_BY_CATEGORY = {
  checkpoint: ['checkpoints', 'diffusionModels', 'ggufModels'],
  LoRA: ['loras'],
  VAE: ['vaes'],
  'text encoder': ['textEncoders', 'ggufTextEncoders'],
  'upscale model': ['upscalers'],
  detector: ['detectors'],
  ControlNet: ['controlNets'],
  'model file': ['otherModels'],
  sampler: ['samplers'],
  scheduler: ['schedulers'],
  node: ['nodes'],
} as const satisfies Record<string, readonly ListName[]>;

export type Category = keyof typeof LISTS_BY_CATEGORY;

/** Something that a job cannot be rendered without, such as `LoRA:styles/ink.safetensors`. */
export type Need = `${Category}:${string}`;

export interface Located {
  list: ListName;
  /** As the server spells it. */
  name: string;
}

export function splitNeed(need: Need): [Category, string] {
  const colon = need.indexOf(':');
  return [need.slice(0, colon) as Category, need.slice(colon + 1)];
}

/** Looks names up on one server, with either slash and in any case. */
export class Inventory {
  readonly capabilities: Capabilities;
  readonly #exact = new Map<string, Located>();
  readonly #anyCase = new Map<string, Located>();

  constructor(capabilities: Capabilities) {
    this.capabilities = capabilities;
    for (const [category, lists] of Object.entries(LISTS_BY_CATEGORY)) {
      // Reversed, so that the earlier list wins when two hold one name.
      for (const list of lists.toReversed()) {
        for (const name of capabilities[list] ?? []) {
          const need = `${category}:${name.replaceAll('\\', '/')}`;
          const located = { list, name };
          this.#exact.set(need, located);
          this.#anyCase.set(need.toLowerCase(), located);
        }
      }
    }
  }

  /** Everything that any of the servers has. */
  static merge(inventories: readonly Inventory[]): Inventory {
    const [first] = inventories;
    if (first && inventories.length === 1) return first;
    const lists = LIST_NAMES.map((list) => [list, inventories.flatMap(({ capabilities }) => capabilities[list])]);
    return new Inventory(Object.fromEntries(lists));
  }

  locate(need: Need): Located | undefined {
    return this.#exact.get(need) ?? this.#anyCase.get(need.replaceAll('\\', '/').toLowerCase());
  }

  has(need: Need): boolean {
    return this.locate(need) !== undefined;
  }

  /** With forward slashes, each name once. */
  names(category: Category): string[] {
    const spelled = LISTS_BY_CATEGORY[category].flatMap((list) => this.capabilities[list]);
    return [...new Set(spelled.map((name) => name.replaceAll('\\', '/')))];
  }
}
