/** Other tools' names, as `keyOf` spells them, where they differ from ComfyUI's by more than punctuation. */
const SAMPLERS = new Map([
  ['eulera', 'euler_ancestral'],
  ['euleracfgpp', 'euler_ancestral_cfg_pp'],
  ['dpm2a', 'dpm_2_ancestral'],
  ['kdpm2', 'dpm_2'],
  ['kdpm2a', 'dpm_2_ancestral'],
  ['dpmpp2sa', 'dpmpp_2s_ancestral'],
  ['dpmpp2s', 'dpmpp_2s_ancestral'],
  ['dpmad', 'dpm_adaptive'],
]);
const SCHEDULERS = new Map([
  ['uniform', 'normal'],
  ['native', 'normal'],
  ['ddim', 'ddim_uniform'],
  // InvokeAI's ending, as in `dpmpp_2m_k`.
  ['k', 'karras'],
]);
/** What A1111 means by the schedule type "Automatic", where that is not the plain one. */
const AUTOMATIC: [sampler: RegExp, scheduler: string][] = [
  [/^dpmpp_[23]m_sde/, 'exponential'],
  [/^(?:dpmpp_(?:2m|sde|2s_ancestral)|dpm_2(?:_ancestral)?)$/, 'karras'],
];
const MAX_WORDS = 8;

/** Each is undefined where the servers have nothing of that name. */
export interface Sampling {
  sampler?: string;
  scheduler?: string;
  /** The scheduler as the recipe has it, by itself or at the end of the sampler's name. */
  writtenScheduler?: string;
}

export function samplingOf(
  written: { sampler?: string; scheduler?: string },
  known: { samplers: readonly string[]; schedulers: readonly string[] },
): Sampling {
  // NovelAI and older tools put `k_` or `sample_` before every sampler.
  const words = (written.sampler ?? '').replace(/^(?:k|sample)_/i, '').split(/[\s_]+/, MAX_WORDS);
  // The longest start that names a sampler. What follows it is the scheduler, as in `DPM++ 2M Karras`.
  let sampler: string | undefined;
  let length = words.length + 1;
  while (!sampler && --length > 0) sampler = lookUp(words.slice(0, length).join(''), SAMPLERS, known.samplers);
  const ending = sampler && words.slice(length).join(' ');
  // An ending that is no scheduler belongs to a sampler that the servers lack, such as `Euler SMEA Dy`.
  if (ending && !lookUp(ending, SCHEDULERS, known.schedulers)) sampler = undefined;
  const isAutomatic = keyOf(written.scheduler ?? '') === 'automatic';
  const writtenScheduler = (isAutomatic ? undefined : written.scheduler) ?? ((sampler && ending) || undefined);
  const automatic = isAutomatic && AUTOMATIC.find(([pattern]) => pattern.test(sampler ?? ''))?.[1];
  const implied = sampler && (automatic || 'normal');
  return {
    sampler,
    writtenScheduler,
    scheduler: lookUp(writtenScheduler ?? implied ?? '', SCHEDULERS, known.schedulers),
  };
}

function lookUp(name: string, aliases: Map<string, string>, known: readonly string[]): string | undefined {
  const key = keyOf(name);
  return known.find((each) => keyOf(each) === key) ?? known.find((each) => each === aliases.get(key));
}

function keyOf(name: string): string {
  return name
    .toLowerCase()
    .replaceAll('++', 'pp')
    .replace(/[^a-z\d]/g, '');
}
