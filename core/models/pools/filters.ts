import { posix } from 'node:path';
import { messageOf, UserError } from '../../base/common/errors.js';
import { withForwardSlashes, withoutExtension } from '../../base/common/model-names.js';
import type { Model } from '../index/model.js';
import type { Filters } from './definition.js';

/** Matching takes at most this many steps for each character, over all of a pool's patterns. */
const MAX_PROGRAM_SIZE = 500;

export type ModelTest = (model: Model) => boolean;
type Sides = { include: string[]; exclude: string[] };

/** Every filter must pass, and exclusion beats inclusion. Case never matters. */
export async function compileFilters({ base_models, tags, folders, names, licence }: Filters): Promise<ModelTest> {
  const tests: ModelTest[] = [
    ({ excluded, broken }) => !excluded && !broken,
    either({ include: base_models, exclude: [] }, hasBaseModel),
    either(tags, hasTag),
    either(folders, isInFolder),
    ({ licence: { allowNoCredit } }) => !licence.no_credit || allowNoCredit !== false,
    // Civitai's `Image` is the right to sell pictures, and `Sell` the wider one to sell the model.
    ({ licence: { allowCommercialUse: uses } }) =>
      !licence.selling || !uses || uses.some((use) => /^(image|sell)$/i.test(use)),
    either(names, names.regex ? await regexCompiler() : hasInName),
  ];
  return (model) => tests.every((test) => test(model));
}

function either({ include, exclude }: Sides, compile: (text: string) => ModelTest): ModelTest {
  const [wanted, unwanted] = [include.map(compile), exclude.map(compile)];
  return (model) =>
    (wanted.length === 0 || wanted.some((test) => test(model))) && !unwanted.some((test) => test(model));
}

function hasBaseModel(name: string): ModelTest {
  const key = keyOf(name);
  return ({ baseModel, family }) => family === key || keyOf(baseModel ?? '') === key;
}

function hasTag(tag: string): ModelTest {
  const key = keyOf(tag);
  return ({ tags }) => tags.some((own) => keyOf(own) === key);
}

/** Whole folder names, so that `art` does not take `artists`. */
function isInFolder(folder: string): ModelTest {
  const steps = keyOf(withForwardSlashes(folder)).split('/');
  const prefix = steps.flatMap((step) => (step && step !== '.' ? `${step}/` : [])).join('');
  return ({ name }) => keyOf(name).startsWith(prefix);
}

function hasInName(part: string): ModelTest {
  const key = keyOf(part);
  return (model) => namesOf(model).some((name) => keyOf(name).includes(key));
}

/** RE2 never backtracks, so a match takes time in step with the name's length. */
async function regexCompiler(): Promise<(pattern: string) => ModelTest> {
  const { RE2JS } = await import('re2js');
  let size = 0;
  function parse(pattern: string): InstanceType<typeof RE2JS> {
    try {
      return RE2JS.compile(pattern.normalize('NFC'), RE2JS.CASE_INSENSITIVE);
    } catch (error) {
      const advice = 'Use RE2 syntax, which has no lookarounds or backreferences.';
      throw new UserError('invalid_request', `The pattern "${pattern}" is not valid (${messageOf(error)}). ${advice}`);
    }
  }
  return (pattern) => {
    const regex = parse(pattern);
    size += regex.programSize();
    if (size > MAX_PROGRAM_SIZE) {
      throw new UserError('invalid_request', 'The patterns are too complex. Use fewer, or smaller repeat counts.');
    }
    return (model) => namesOf(model).some((name) => regex.test(name.normalize('NFC')));
  };
}

function namesOf({ name, displayName }: Model): string[] {
  const stem = withoutExtension(posix.basename(name));
  return stem === displayName ? [stem] : [stem, displayName];
}

function keyOf(text: string): string {
  return text.normalize('NFC').toLowerCase();
}
