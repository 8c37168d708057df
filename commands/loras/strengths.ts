import { SlashCommandBuilder } from 'discord.js';
import type { AutocompleteCall, Choice, Command, ControlCall, SlashCall } from '../../bot/command.js';
import { entryCode } from '../../bot/entry-code.js';
import { plain } from '../../bot/plain-text.js';
import { replyPrivately } from '../../bot/replies.js';
import { MAX_CHOICES } from '../../bot/views/controls.js';
import { assertOperator } from '../../core/base/access/actor.js';
import { UserError } from '../../core/base/common/errors.js';
import { listOf } from '../../core/base/common/loose.js';
import { fold, truncate } from '../../core/base/common/text.js';
import { phrase } from '../../core/base/i18n/phrases.js';
import { loraOf } from '../../core/curation/editing/model-file.js';
import { SHEET_SIZE, type SweepAsked, USUAL_RANGE } from '../../core/curation/sweeps/plan-sweep.js';
import type { Catalogue } from '../../core/library/entries/catalogue.js';
import type { Entry } from '../../core/library/entries/entry.js';
import { LORA_KINDS } from '../../core/library/entries/kinds.js';
import { findEntry } from '../../core/planning/prompt/find-entry.js';
import { MAX_LORA_WEIGHT } from '../../core/planning/prompt/lora-text.js';
import type { Services } from '../../core/services.js';
import { completeSelection } from '../options/complete.js';
import { addPrivateOption, readPrivacy } from '../options/private-option.js';
import { addSelectionOptions, inFull, readSelection } from '../options/selection-options.js';
import { CHOICE_LIMIT, shortName } from '../options/short-names.js';

/** Three by three, and no more than `/imagine` may ask for. */
const MAX_CELLS = 9;
/** What a shortened name needs for its code and a few letters. */
const LEAST_ROOM = 16;

export function strengths({ sweeps, planner, library, preferences, suggestions }: Services): Command {
  async function slash(call: SlashCall): Promise<void> {
    const { actor, interaction } = call;
    const { options } = interaction;
    const context = planner.contextFor(actor);
    const { lora, ...shown } = readSelection(call, planner);
    const { count: _, ...selection } = await preferences.applyTo(actor, shown);
    const [named, checkpoints] = [options.getString('entry'), options.getString('checkpoints')];
    const entry = named === null ? undefined : entryNamed(named, context.catalogue);
    const asked: SweepAsked = {
      entry: entry && { kind: entry.kind, slug: entry.id },
      lora,
      checkpoints: checkpoints === null ? undefined : listOf(inFull('checkpoint', checkpoints, context).split(',')),
      from: options.getNumber('from') ?? undefined,
      to: options.getNumber('to') ?? undefined,
      cells: options.getInteger('cells') ?? undefined,
      selection,
    };
    await call.orders.place(call, { ...(await sweeps.order(actor, asked, MAX_CELLS)), isPrivate: readPrivacy(call) });
  }

  function completeBearer({ actor, voice }: AutocompleteCall, typed: string): Choice[] {
    const { catalogue, permitsEntry } = planner.contextFor(actor);
    const wanted = fold(typed);
    const choices: Choice[] = [];
    for (const entry of bearers(catalogue)) {
      if (!fold(entry.name).includes(wanted) || !permitsEntry(entry)) continue;
      const kind = ` (${voice.say(`kind.${entry.kind}`)})`;
      const name = truncate(entry.name, CHOICE_LIMIT - kind.length) + kind;
      if (choices.push({ name, value: codeOf(entry) }) === MAX_CHOICES) break;
    }
    return choices;
  }

  async function completeCheckpoints({ actor }: AutocompleteCall, typed: string): Promise<Choice[]> {
    const names = typed.split(',');
    const last = names.pop() ?? '';
    const before = [...listOf(names), ''].join(', ');
    const room = CHOICE_LIMIT - before.length;
    if (room < LEAST_ROOM) return [];
    const files = await suggestions.models(actor, 'checkpoints', last.trim(), MAX_CHOICES);
    return files.map((file) => {
      const stem = file.replace(/\.safetensors$/, '');
      const list = before + (stem.length <= room ? stem : shortName(file, room));
      return { name: list, value: list };
    });
  }

  async function saveWeight({ interaction, actor, voice, args: [requestId = ''] }: ControlCall): Promise<void> {
    assertOperator(actor);
    const { entry, lora } = await sweeps.get(actor, requestId);
    if (!entry || !interaction.isStringSelectMenu()) throw new UserError('not_found', phrase('sweep.gone'));
    const weights = interaction.values.map(Number).sort((a, b) => a - b);
    await interaction.deferUpdate();
    const saved = await sweeps.saveWeight(actor, findEntry(library.current(), entry.kind, entry.id), weights, lora);
    const [min = 0, max = min] = weights;
    const values = { name: plain(saved.name, CHOICE_LIMIT), weight: min, min, max };
    await replyPrivately(interaction, voice.say(min === max ? 'sweep.savedWeight' : 'sweep.savedRange', values));
  }

  return {
    definition: definition(),
    slash,
    autocomplete(call): Promise<Choice[]> | Choice[] {
      const { name, value } = call.interaction.options.getFocused(true);
      if (name === 'entry') return completeBearer(call, value);
      return name === 'checkpoints' ? completeCheckpoints(call, value) : completeSelection(call, suggestions);
    },
    controls: { saveWeight },
  };
}

function definition(): Command['definition'] {
  const builder = new SlashCommandBuilder()
    .setName('strengths')
    .setDescription('Try a LoRA at several weights, or several checkpoints, on one sheet');
  for (const [name, description] of [
    ['entry', 'The entry whose LoRA to try'],
    ['lora', 'Any LoRA, in place of an entry'],
    ['checkpoints', 'Checkpoints to compare, separated by commas'],
  ] as const) {
    builder.addStringOption((option) => option.setName(name).setDescription(description).setAutocomplete(true));
  }
  for (const [name, description] of [
    ['from', `The first weight (${USUAL_RANGE.from})`],
    ['to', `The last weight (${USUAL_RANGE.to})`],
  ] as const) {
    builder.addNumberOption((option) =>
      option.setName(name).setDescription(description).setMinValue(-MAX_LORA_WEIGHT).setMaxValue(MAX_LORA_WEIGHT),
    );
  }
  builder.addIntegerOption((option) =>
    option
      .setName('cells')
      .setDescription(`How many weights (${USUAL_RANGE.cells})`)
      .setMinValue(SHEET_SIZE.least)
      .setMaxValue(MAX_CELLS),
  );
  addSelectionOptions(builder, ['prompt', 'character', 'scene', 'style', 'checkpoint', 'aspect', 'seed']);
  return addPrivateOption(builder).toJSON();
}

function bearers(catalogue: Catalogue): Entry[] {
  return LORA_KINDS.flatMap((kind) => catalogue.list(kind).filter(loraOf));
}

function codeOf(entry: Entry): string {
  return `${entry.kind}:${entryCode(entry)}`;
}

/** A choice from the list, or a name that was typed out. */
function entryNamed(text: string, catalogue: Catalogue): Entry {
  const typed = LORA_KINDS.flatMap((kind) => catalogue.find(kind, text) ?? []);
  const entry = typed.find(loraOf) ?? typed[0] ?? bearers(catalogue).find((bearer) => codeOf(bearer) === text);
  if (!entry)
    throw new UserError('unknown_entry', phrase('sweep.unknownEntry', { name: truncate(text, CHOICE_LIMIT) }));
  return entry;
}
