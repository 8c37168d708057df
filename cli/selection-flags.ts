import { type Command, Option } from 'commander';
import { parseSelection, type Selection, selectionSchema } from '../core/planning/prompt/selection.js';

const NUMBERS = ['width', 'height', 'steps', 'cfg', 'clip_skip', 'count'];
const REPEATABLE = ['character', 'outfit', 'action', 'scene', 'style', 'detailer'];
const JOINED = ['prompt', 'negative', 'lora'];

/** One flag for each key of a Selection. Bare words are the prompt. */
export function withSelectionFlags(command: Command): Command {
  for (const [key, schema] of Object.entries(selectionSchema.shape)) {
    const option = new Option(`--${key} <${NUMBERS.includes(key) ? 'number' : 'text'}>`, schema.unwrap().description);
    if (NUMBERS.includes(key))
      option.argParser((value) => (value.trim() && Number.isFinite(Number(value)) ? Number(value) : value));
    if (REPEATABLE.includes(key)) option.argParser((value, earlier: string[] = []) => [...earlier, value]);
    if (key === 'fields') option.argParser((value, earlier: string[] = []) => [...earlier, ...value.split(',')]);
    if (JOINED.includes(key)) option.argParser((value, earlier?: string) => (earlier ? `${earlier}, ${value}` : value));
    command.addOption(option);
  }
  return command.argument('[words...]', 'the same as --prompt');
}

export function selectionFrom(words: string[], flags: Record<string, unknown>): Selection {
  const prompt = [flags.prompt, words.join(' ')].filter(Boolean).join(', ') || undefined;
  const given = Object.entries({ ...flags, prompt }).filter(
    ([key, value]) => key in selectionSchema.shape && value !== undefined,
  );
  return parseSelection(Object.fromEntries(given));
}
