import type { APILabelComponent } from 'discord.js';
import type { Controls } from '../../bot/command.js';
import { customId } from '../../bot/custom-id.js';
import { textField } from '../../bot/views/controls.js';
import { UserError } from '../../core/base/common/errors.js';
import { truncate } from '../../core/base/common/text.js';
import type { Voice } from '../../core/base/i18n/phrasebook.js';
import { phrase } from '../../core/base/i18n/phrases.js';
import { parseSelection, type Selection } from '../../core/planning/prompt/selection.js';
import type { Services } from '../../core/services.js';
import { pickImage } from './pick.js';

/** A modal holds five fields, so the numbers share one. */
const FIELDS = ['prompt', 'negative', 'lora', 'seed', 'numbers'] as const;
type Field = (typeof FIELDS)[number];

/** Less than a slash option takes. */
const MAX_VALUE = 4000;

export function editControls({ results }: Pick<Services, 'results'>): Controls {
  return {
    async edit(call): Promise<void> {
      const { interaction, actor, voice } = call;
      const picked = await pickImage(call, results, 'edit');
      if (!picked || !interaction.isButton()) return;
      const values = valuesOf(results.selectionOf(actor, picked));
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
      const shown = valuesOf(results.selectionOf(actor, picked));
      // An untouched field keeps its stored value, which may be longer than what the modal could show.
      const changes = FIELDS.flatMap((field): [string, unknown][] => {
        const typed = interaction.fields.getTextInputValue(field).trim();
        if (typed === shown[field]) return [];
        return field === 'numbers' ? Object.entries(parseNumbers(typed)) : [[field, typed || undefined]];
      });
      await call.orders.place(call, results.revise(actor, picked, parseSelection(Object.fromEntries(changes))));
    },
  };
}

function valuesOf({ prompt, negative, lora, seed, width, height, steps, cfg }: Selection): Record<Field, string> {
  const shown = (value: unknown): string => truncate(String(value ?? '').trim(), MAX_VALUE);
  const numbers = `${width}x${height}, ${steps}, ${cfg}`;
  return { prompt: shown(prompt), negative: shown(negative), lora: shown(lora), seed: shown(seed), numbers };
}

/** What is left out goes back to the checkpoint's own. */
function parseNumbers(text: string): Selection {
  const [size, steps, cfg, ...surplus] = text.split(',').map((part) => part.trim() || undefined);
  const numbers = {
    steps: steps === undefined ? undefined : Number(steps),
    cfg: cfg === undefined ? undefined : Number(cfg),
  };
  if (surplus.length > 0 || Object.values(numbers).some(Number.isNaN)) {
    throw new UserError('invalid_request', phrase('edit.badNumbers'));
  }
  const sides = /^(\d{2,})\s*[x×*]\s*(\d{2,})$/i.exec(size ?? '');
  if (sides) return { ...numbers, width: Number(sides[1]), height: Number(sides[2]) };
  return { ...numbers, width: undefined, height: undefined, aspect: size };
}

function fieldFor(field: Field, value: string, voice: Voice): APILabelComponent {
  return textField(field, voice.say(`edit.${field}`), {
    isLong: field === 'prompt' || field === 'negative',
    placeholder: field === 'seed' ? voice.say('edit.seedHint') : undefined,
    value: value || undefined,
  });
}
