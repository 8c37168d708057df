import type { APILabelComponent } from 'discord.js';
import type { Controls } from '../../bot/command.js';
import { customId } from '../../bot/custom-id.js';
import { textField } from '../../bot/views/controls.js';
import { UserError } from '../../core/base/common/errors.js';
import { listOf } from '../../core/base/common/loose.js';
import { truncate } from '../../core/base/common/text.js';
import type { Voice } from '../../core/base/i18n/phrasebook.js';
import { phrase } from '../../core/base/i18n/phrases.js';
import { parseSelection, type Selection } from '../../core/planning/prompt/selection.js';
import type { Picked } from '../../core/rendering/generation/results.js';
import type { Services } from '../../core/services.js';
import { pickImage } from './pick.js';

/** A form holds five fields, so the models share one, and so do the numbers. */
const FIELDS = ['prompt', 'negative', 'character', 'models', 'sizes'] as const;
type Field = (typeof FIELDS)[number];
/** Less than a slash option takes. */
const MAX_VALUE = 4000;

export function editControls({ results }: Pick<Services, 'results'>): Controls {
  return {
    async edit(call): Promise<void> {
      const { interaction, actor, voice } = call;
      const picked = await pickImage(call, results, 'edit');
      if (!picked || interaction.isModalSubmit()) return;
      const values = valuesOf(results.selectionOf(actor, picked), picked);
      await interaction.showModal({
        custom_id: customId('edited', picked.request.id, picked.job.id),
        title: voice.say('edit.title'),
        components: FIELDS.map((field) => fieldFor(field, values[field], voice)),
      });
    },

    async edited(call): Promise<void> {
      const { interaction, actor } = call;
      const picked = await pickImage(call, results, 'edit');
      if (!picked || !interaction.isModalSubmit()) return;
      const before = results.selectionOf(actor, picked);
      const shown = valuesOf(before, picked);
      const changes: Selection = {};
      // An untouched field keeps its stored value, which may be longer than what the form could show.
      for (const field of FIELDS.filter((name) => interaction.fields.fields.has(name))) {
        const typed = interaction.fields.getTextInputValue(field).trimEnd();
        if (typed.trim() !== shown[field].trim()) Object.assign(changes, changesIn(field, typed, before));
      }
      await call.orders.place(call, results.revise(actor, picked, parseSelection(changes)));
    },
  };
}

function valuesOf(selection: Selection, { job }: Picked): Record<Field, string> {
  const { prompt, negative, checkpoint, lora, seed, width, height, steps, cfg } = selection;
  const shown = (value: unknown): string => truncate(String(value ?? '').trim(), MAX_VALUE);
  const characters = job.plan.entries.filter(({ kind, isInherited }) => kind === 'character' && !isInherited);
  return {
    prompt: shown(prompt),
    negative: shown(negative),
    character: shown(characters.map(({ name }) => name).join(', ')),
    models: shown(`${checkpoint ?? 'none'}\n${lora ?? ''}`),
    sizes: `${width}x${height}, ${steps}, ${cfg}, ${seed}`,
  };
}

function changesIn(field: Field, typed: string, before: Selection): Selection {
  if (field === 'sizes') return parseSizes(typed);
  // The old ones' clothes and look would not fit the new.
  if (field === 'character') return { character: typed.trim() || 'none', outfit: undefined, look: undefined };
  if (field !== 'models') return { [field]: typed.trim() || undefined };

  const [model = '', ...loras] = typed.split('\n').map((line) => line.trim());
  const lora = listOf(loras).join(', ') || undefined;
  if (model === (before.checkpoint ?? 'none')) return { lora };
  // Another model wants its own numbers, in the same shape.
  const numbers = {
    width: undefined,
    height: undefined,
    steps: undefined,
    cfg: undefined,
    sampler: undefined,
    scheduler: undefined,
  };
  const ratio = Math.min(Math.max(Number(before.width) / Number(before.height), 0.25), 4);
  return { lora, checkpoint: model || undefined, workflow: undefined, ...numbers, aspect: `${ratio.toFixed(3)}:1` };
}

/** What is left out goes back to the checkpoint's own. */
function parseSizes(text: string): Selection {
  const [size, steps, cfg, seed, ...surplus] = text.split(',').map((part) => part.trim() || undefined);
  const numbers = {
    steps: steps === undefined ? undefined : Number(steps),
    cfg: cfg === undefined ? undefined : Number(cfg),
  };
  if (surplus.length > 0 || Object.values(numbers).some(Number.isNaN)) {
    throw new UserError('invalid_request', phrase('edit.badNumbers'));
  }
  const sides = /^(\d{2,})\s*[x×*]\s*(\d{2,})$/i.exec(size ?? '');
  if (sides) return { ...numbers, seed, width: Number(sides[1]), height: Number(sides[2]), aspect: undefined };
  return { ...numbers, seed, width: undefined, height: undefined, aspect: size };
}

function fieldFor(field: Field, value: string, voice: Voice): APILabelComponent {
  return textField(field, voice.say(`edit.${field}`), {
    isLong: field !== 'character' && field !== 'sizes',
    description: field === 'sizes' ? voice.say('edit.sizesHint') : undefined,
    value: value || undefined,
  });
}
