import { withForwardSlashes, withoutExtension } from '../../base/common/model-names.js';
import {
  ARCHITECTURES,
  type Architecture,
  type Signs,
  type TensorRule,
  TUNINGS,
  type Variant,
  withVariants,
} from './descriptors.js';

const MAX_NAME_LENGTH = 300;

export interface Tensor {
  name: string;
  shape: number[];
}

export interface TensorFacts {
  architecture?: string;
  /** Ids of the variants and tunings that the tensors show. */
  marks?: string[];
}

/** All that is known of one file. */
export interface Evidence extends TensorFacts {
  file: string;
  label?: string;
}

export function readTensors(tensors: readonly Tensor[]): TensorFacts {
  const isShown = (signs: Signs): boolean => signs.tensors.some((rule) => holds(rule, tensors));
  const architecture = ARCHITECTURES.find(isShown);
  if (!architecture) return {};
  const marks = [...withVariants(architecture).slice(1), ...TUNINGS].filter(isShown).map(({ id }) => id);
  return { architecture: architecture.id, ...(marks.length > 0 && { marks }) };
}

export function architectureById(id: string | null | undefined): Architecture | undefined {
  return ARCHITECTURES.find((each) => each.id === id);
}

export function architectureOfLabel(label: string | null | undefined): Architecture | undefined {
  const words = wordsOf(label ?? '');
  return ARCHITECTURES.find((each) => each.label?.test(words));
}

/** Tensors come first, because trainers and uploaders mislabel. */
export function settleArchitecture(byTensors: string | undefined, label: string | undefined): Architecture | undefined {
  const byLabel = architectureOfLabel(label);
  return byLabel?.loraLooksLike === byTensors ? byLabel : (architectureById(byTensors) ?? byLabel);
}

/** From the architecture down to the narrowest variant that the evidence supports, with the tunings that it shows. */
export function recognise(evidence: Evidence): { lineage: [Architecture, ...Variant[]]; tunings: Signs[] } | undefined {
  const { marks = [] } = evidence;
  const label = wordsOf(evidence.label ?? '');
  // The file's own name, then its folders from the nearest: people sort models into folders such as `Pony`.
  const names = withoutExtension(withForwardSlashes(evidence.file)).split('/').reverse().map(wordsOf);
  const isPossible = ({ unless }: Signs): boolean => !unless?.test(names[0] ?? '');
  const isMarked = ({ id }: Signs): boolean => marks.includes(id);
  const isLabelled = (signs: Signs): boolean => signs.label?.test(label) ?? false;

  function byName<T extends Signs>(candidates: readonly T[]): T | undefined {
    const possible = candidates.filter(isPossible);
    return names.map((name) => possible.find(({ file }) => file?.test(name))).find(Boolean);
  }

  function below({ variants = [] }: Variant): Variant[] {
    const next =
      variants.find((each) => withVariants(each).some(isMarked)) ??
      variants.filter(isPossible).find((each) => withVariants(each).some(isLabelled)) ??
      byName(variants);
    return next ? [next, ...below(next)] : [];
  }

  const architecture = architectureById(evidence.architecture) ?? byName(ARCHITECTURES);
  if (!architecture) return undefined;
  const lineage: [Architecture, ...Variant[]] = [architecture, ...below(architecture)];
  const allowed = lineage.findLast((each) => each.tunings)?.tunings ?? [];
  const isShown = (each: Signs): boolean =>
    isMarked(each) || (isPossible(each) && isLabelled(each)) || byName([each]) !== undefined;
  return { lineage, tunings: TUNINGS.filter((each) => allowed.includes(each.id) && isShown(each)) };
}

/** `novaAnimeXL_ilV125` gives `nova anime xl il v125`. */
function wordsOf(name: string): string {
  return name
    .slice(0, MAX_NAME_LENGTH)
    .replace(/(?<=[a-z])(?=[A-Z])|(?<=[A-Z\d])(?=[A-Z][a-z])/g, ' ')
    .toLowerCase()
    .replace(/[^a-z\d]+/g, ' ')
    .trim();
}

function holds({ has, rows, columns, lacks }: TensorRule, tensors: readonly Tensor[]): boolean {
  const matches = ({ name, shape }: Tensor): boolean =>
    (!rows || shape[0] === rows) && (!columns || shape.at(-1) === columns) && has.test(name);
  return tensors.some(matches) && !(lacks && tensors.some(({ name }) => lacks.test(name)));
}
