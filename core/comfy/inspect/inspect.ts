import { withoutUndefined } from '../../base/common/loose.js';
import { containerOf } from './containers.js';
import { type EmbeddedText, embeddedTexts } from './embedded-texts.js';
import { readComfyUi } from './formats/comfyui.js';
import { readFooocus } from './formats/fooocus.js';
import { readCivitaiGraph, readStabilityMatrix, readTensorArt } from './formats/graph-tools.js';
import { readDream, readInvokeAi, readSdMetadata } from './formats/invokeai.js';
import { splitAppendedRecipe, withAppendedRecipe } from './formats/lora-manager.js';
import { readNovelAi } from './formats/novelai.js';
import { readParameters } from './formats/parameters.js';
import { readSwarmUi } from './formats/swarmui.js';
import { isIdentified, MAX_LORAS, type RawRecipe } from './loras.js';
import type { Recipe } from './recipe.js';
import { stealthText } from './stealth.js';
import { type Fields, fieldsOf } from './values.js';

/** A tool's own notes come before the graph that it ran, and the graph before a saver's text, which can be junk. */
const READERS: readonly ((source: Fields) => RawRecipe | undefined)[] = [
  readSwarmUi,
  readFooocus,
  readNovelAi,
  readInvokeAi,
  readSdMetadata,
  readDream,
  readStabilityMatrix,
  readTensorArt,
  readCivitaiGraph,
  readComfyUi,
  readParameters,
];
/** For all the texts of a picture together, since parsing is the costly part. */
const MAX_TOTAL_LENGTH = 6 * 2 ** 20;

/** The recipe in a PNG, JPEG or WebP. Undefined when it has none, is damaged beyond reading, or is something else. */
export async function inspect(bytes: Buffer): Promise<Recipe | undefined> {
  const container = containerOf(bytes);
  if (!container) return undefined;
  const recipe = recipeIn(embeddedTexts(bytes, container));
  if (recipe) return recipe;
  const hidden = await stealthText(bytes, container).catch(() => undefined);
  return hidden ? recipeIn([['parameters', hidden]]) : undefined;
}

function recipeIn(texts: readonly EmbeddedText[]): Recipe | undefined {
  const { sources, appended } = sourcesOf(texts);
  const own = firstRecipe(sources);
  return appended ? tidy(withAppendedRecipe(own, appended)) : own;
}

/** Each source is a set of fields with lower-case names: the texts by their keywords, or one text's JSON. */
function sourcesOf(texts: readonly EmbeddedText[]): { sources: Fields[]; appended?: Fields } {
  const named: Fields = {};
  const others: Fields[] = [];
  let appended: Fields | undefined;
  let length = 0;
  for (const [key, text] of texts) {
    if (key === 'workflow' || length + text.length > MAX_TOTAL_LENGTH) continue;
    length += text.length;
    if (key !== 'parameters') named[key] ??= text;
    // Converters move the text to a comment.
    if (key !== 'parameters' && key !== 'comment') continue;
    const split = splitAppendedRecipe(text);
    appended ??= split.appended;
    const json = fieldsOf(split.own);
    const fields = Object.entries(json).map(([name, value]) => [name.toLowerCase(), value]);
    // A graph's ids keep their case.
    const isGraph = fields.some(([, value]) => typeof value === 'object' && 'class_type' in fieldsOf(value));
    if (isGraph) others.push({ prompt: json });
    else if (fields.length > 0) others.push(Object.fromEntries(fields));
    else if (named.parameters === undefined) named.parameters = split.own;
    else others.push({ parameters: split.own });
  }
  return { sources: [named, ...others], appended };
}

function firstRecipe(sources: readonly Fields[]): Recipe | undefined {
  for (const read of READERS) {
    for (const source of sources) {
      try {
        const draft = read(source);
        const recipe = draft && tidy(draft);
        if (recipe) return recipe;
      } catch {
        // Pictures often carry their recipe in two forms, so the next reader may still succeed.
      }
    }
  }
  return undefined;
}

/** Undefined when nothing at all is known. */
function tidy({ generator, model, loras: mentions, ...settings }: RawRecipe): Recipe | undefined {
  const known = withoutUndefined({
    ...settings,
    model: model && isIdentified(model) ? withoutUndefined(model) : undefined,
  });
  const loras = mentions
    .filter(isIdentified)
    .slice(0, MAX_LORAS)
    .map(({ weight = 1, clipWeight, ...file }) =>
      withoutUndefined({ ...file, weight, clipWeight: clipWeight === weight ? undefined : clipWeight }),
    );
  return Object.keys(known).length + loras.length > 0 ? { generator, ...known, loras } : undefined;
}
