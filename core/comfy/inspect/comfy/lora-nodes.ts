import { numberOf } from '../../../base/common/loose.js';
import type { Graph } from '../../client/graph.js';
import { inputsAt } from '../../workflows/links.js';
import { isIdentified, type LoraMention, lorasInTags, MAX_LORAS, modelNamed } from '../loras.js';
import { type Fields, fieldsOf, itemsOf } from '../values.js';
import { settingAt, textBehind } from './input-values.js';

/** What loaders and stacks call a row's inputs, once the row's number is taken out. */
const FILE = ['lora_name', 'lora', 'name'];
const WEIGHT = ['strength_model', 'model_weight', 'model_str', 'lora_model_strength', 'model_strength'];
const CLIP_WEIGHT = ['strength_clip', 'clip_weight', 'clip_str', 'lora_clip_strength', 'clipStrength', 'strengthTwo'];
const ONE_WEIGHT = ['lora_wt', 'lora_strength', 'lora_weight', 'strength'];
const SWITCHES = ['on', 'active', 'switch', 'toggle', 'enabled'];
const ROW_NUMBER = /_(\d+)(?=_|$)/;

/** Reads the first of these inputs that a row has. */
type Row = (names: readonly string[]) => unknown;

/** The LoRAs that one node applies, without those that are switched off or have no strength. */
export function lorasAt(graph: Graph, id: string): LoraMention[] {
  const inputs = inputsAt(graph, id);
  const node: Row = (names) => settingAt(graph, id, names);
  if (isOff(node)) return [];
  const isSimple = node(['input_mode', 'mode']) === 'simple';
  const loras = rowsAt(graph, id, numberOf(node(['lora_count', 'num_loras'])) ?? Number.POSITIVE_INFINITY)
    .filter((row) => !isOff(row))
    .map((row) => ({
      ...modelNamed(row(FILE)),
      weight: numberOf(row(isSimple ? ONE_WEIGHT : [...WEIGHT, ...ONE_WEIGHT])),
      clipWeight: isSimple ? undefined : numberOf(row(CLIP_WEIGHT)),
    }));
  // LoRA Manager's text lists the inactive ones too.
  const text = inputs.loras === undefined ? (inputs.populated_text ?? inputs.text ?? inputs.prompt) : undefined;
  return [...loras, ...lorasInTags(textBehind(graph, text, 'positive'), 'model')].filter(
    (lora) => isIdentified(lora) && (lora.weight !== 0 || Boolean(lora.clipWeight)),
  );
}

function rowsAt(graph: Graph, id: string, count: number): Row[] {
  const inputs = inputsAt(graph, id);
  const objectRow =
    (fields: Fields): Row =>
    (names) =>
      fields[names.find((name) => fields[name] !== undefined) ?? ''];
  const listed = itemsOf(fieldsOf(inputs.loras).__value__ ?? inputs.loras).slice(0, MAX_LORAS);
  const numbered = new Map<number, Map<string, string>>();
  for (const input of Object.keys(inputs)) {
    const number = Number(ROW_NUMBER.exec(input)?.[1] ?? -1);
    numbered.set(number, (numbered.get(number) ?? new Map()).set(input.replace(ROW_NUMBER, ''), input));
  }
  const rows = [...numbered]
    .filter(([number, row]) => number <= count && (row.has('lora_name') || row.has('lora')))
    .sort(([a], [b]) => a - b)
    .map(([, row]): Row => {
      const nested = fieldsOf(inputs[row.get('lora') ?? '']);
      if ('lora' in nested) return objectRow(nested);
      return (names) =>
        settingAt(
          graph,
          id,
          names.flatMap((name) => row.get(name) ?? []),
        );
    });
  return [...rows, ...listed.map((entry) => objectRow(fieldsOf(entry)))];
}

function isOff(row: Row): boolean {
  const value = row(SWITCHES);
  return value === false || value === 'Off';
}
