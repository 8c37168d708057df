/** A name begins with a letter, so `pool:0.7` is still a LoRA called pool. */
const REFERENCE = /^(pool|cycle)\s*:\s*([a-z].*)$/is;

export interface PoolReference {
  way: 'pool' | 'cycle';
  name: string;
}

export interface Range {
  min: number;
  max: number;
}

/** A pool as one moment sees it. */
export interface LoraPool {
  /** Sorted by lower-case name. */
  members: readonly string[];
  count: Range;
  locked: readonly { name: string; weight?: number | undefined }[];
  /** With `recommended`, the range is of a factor on each LoRA's recommended weight. */
  strength: Range & { mode: 'range' | 'recommended' };
  /** The LoRA that the cycler gave last. */
  position: string | null;
}

export interface LoraPools {
  names(): string[];
  find(name: string): LoraPool | undefined;
}

/** What a cycler gave to one image. */
export interface CycleStep {
  pool: string;
  lora: string;
}

export function poolReferenceIn(loraName: string): PoolReference | undefined {
  const [, way, name] = REFERENCE.exec(loraName.toLowerCase()) ?? [];
  return name === undefined ? undefined : { way: way === 'cycle' ? 'cycle' : 'pool', name };
}
