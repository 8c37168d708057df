import { type APILabelComponent, MessageFlags, SlashCommandBuilder, type SlashCommandStringOption } from 'discord.js';
import type { Choice, Command, ControlCall, SlashCall } from '../../bot/command.js';
import { customId } from '../../bot/custom-id.js';
import { entryCode } from '../../bot/entry-code.js';
import { plain } from '../../bot/plain-text.js';
import { replyPrivately } from '../../bot/replies.js';
import { textField } from '../../bot/views/controls.js';
import { type Actor, assertOperator } from '../../core/base/access/actor.js';
import { UserError } from '../../core/base/common/errors.js';
import { truncate } from '../../core/base/common/text.js';
import type { Voice } from '../../core/base/i18n/phrasebook.js';
import { phrase } from '../../core/base/i18n/phrases.js';
import { unknownEntry } from '../../core/curation/editing/changeset.js';
import { BOXES, type Box, type Form, formOf, marksOf, withForm } from '../../core/curation/editing/form.js';
import type { Entry } from '../../core/library/entries/entry.js';
import { KIND_NAMES, KINDS, type Kind } from '../../core/library/entries/kinds.js';
import type { Services } from '../../core/services.js';
import { completeEntry } from '../options/complete.js';
import { expandNames } from '../options/short-names.js';

const TITLE_LIMIT = 45;

type Typed = Form & { id?: string };

const kindOption = (option: SlashCommandStringOption): SlashCommandStringOption =>
  option
    .setName('kind')
    .setDescription('What sort of entry')
    .setRequired(true)
    .addChoices(KIND_NAMES.map((kind) => ({ name: kind, value: kind })));

const definition = new SlashCommandBuilder()
  .setName('library')
  .setDescription('Operators: change the library')
  .addSubcommand((sub) => sub.setName('add').setDescription('Operators: add an entry').addStringOption(kindOption))
  .addSubcommand((sub) =>
    sub
      .setName('edit')
      .setDescription('Operators: edit an entry')
      .addStringOption(kindOption)
      .addStringOption((option) =>
        option.setName('entry').setDescription('Which entry').setRequired(true).setAutocomplete(true),
      ),
  );

export function library({
  editor,
  planner,
  suggestions,
}: Pick<Services, 'editor' | 'planner' | 'suggestions'>): Command {
  async function showAdd({ interaction, voice }: SlashCall, kind: Kind): Promise<void> {
    const id = KINDS[kind].idIsPath
      ? textBox('id', voice.say('editing.form.path'), { required: true })
      : textBox('id', voice.say('editing.form.id'), { placeholder: voice.say('editing.form.idHint') });
    await interaction.showModal({
      custom_id: customId('library-add', kind),
      title: truncate(voice.say('editing.form.add', { kind: voice.say(`kind.${kind}`) }), TITLE_LIMIT),
      components: boxesOf(formOf(kind, {}), voice).toSpliced(1, 0, id),
    });
  }

  async function showEdit({ interaction, actor, voice }: SlashCall, kind: Kind): Promise<void> {
    const { catalogue, permitsEntry } = planner.contextFor(actor);
    const typed = expandNames(interaction.options.getString('entry', true), catalogue.list(kind), ({ id }) => id);
    const { entry } = editor.read(actor, kind, typed);
    // What a channel may not show stays hidden in it, from an operator too.
    if (!permitsEntry(entry)) throw unknownEntry(kind, typed);
    const form = formOf(kind, entry.data);
    await interaction.showModal({
      custom_id: customId('library-edit', kind, entryCode(entry), ...marksOf(form)),
      title: truncate(voice.say('editing.form.edit', { name: entry.name.replace(/\s+/g, ' ') }), TITLE_LIMIT),
      components: boxesOf(form, voice),
    });
  }

  async function add(actor: Actor, kind: Kind, typed: Typed): Promise<Entry> {
    return editor.create(actor, kind, { [KINDS[kind].idKey]: typed.id ?? '', ...withForm(kind, {}, typed) });
  }

  async function edit(actor: Actor, kind: Kind, typed: Typed, [code, ...marks]: string[]): Promise<Entry> {
    const entry = editor
      .catalogue(actor)
      .list(kind)
      .find((entry) => entryCode(entry) === code);
    if (!entry) throw unknownEntry(kind, typed.name ?? '');
    return editor.change(actor, kind, entry.id, (data) => withForm(kind, data, typed, marks));
  }

  return {
    isForOperators: true,
    definition: definition.toJSON(),
    async slash(call): Promise<void> {
      const { options } = call.interaction;
      assertOperator(call.actor);
      await (options.getSubcommand() === 'add' ? showAdd : showEdit)(call, kindIn(options.getString('kind')));
    },
    async autocomplete({ interaction: { options }, actor }): Promise<Choice[]> {
      const kind = KIND_NAMES.find((kind) => kind === options.getString('kind'));
      const choices =
        kind && actor.isOperator ? await completeEntry(actor, kind, options.getFocused(), suggestions) : [];
      return choices.filter(({ value }) => value !== 'random');
    },
    controls: { 'library-add': (call) => submit(call, add), 'library-edit': (call) => submit(call, edit) },
  };
}

/** Discord throws a form away once it is sent, so a refusal hands back what was typed. */
async function submit(
  { interaction, actor, voice, args: [kind, ...args] }: ControlCall,
  save: (actor: Actor, kind: Kind, typed: Typed, args: string[]) => Promise<Entry>,
): Promise<void> {
  if (!interaction.isModalSubmit()) return;
  assertOperator(actor);
  const names = (['id', ...BOXES] as const).filter((name) => interaction.fields.fields.has(name));
  const typed: Typed = Object.fromEntries(
    names.map((name) => [name, interaction.fields.getTextInputValue(name).trim()]),
  );
  await interaction.deferReply({ flags: MessageFlags.Ephemeral });
  const answer = await save(actor, kindIn(kind), typed, args).then(
    ({ name, file }) => voice.say('editing.form.saved', { name: plain(name, 200), file: plain(file, 400) }),
    (error: unknown) => {
      if (!(error instanceof UserError)) throw error;
      const text = names.map((name) => `[${voice.say(`editing.form.${name}`)}]\n${typed[name]}\n`).join('\n');
      return {
        content: `${plain(voice.translate(error.phrase))} ${voice.say('editing.form.kept')}`,
        files: [{ name: 'typed.txt', attachment: Buffer.from(text) }],
      };
    },
  );
  await replyPrivately(interaction, answer);
}

function kindIn(text: string | null | undefined): Kind {
  const kind = KIND_NAMES.find((kind) => kind === text);
  if (kind) return kind;
  throw new UserError('not_found', phrase('bot.unknownInteraction'));
}

function boxesOf(form: Form, voice: Voice): APILabelComponent[] {
  return BOXES.filter((box) => box in form).map((box) =>
    textBox(box, voice.say(`editing.form.${box}`), { value: form[box] || undefined }),
  );
}

function textBox(
  name: Box | 'id',
  label: string,
  more: { value?: string; placeholder?: string; required?: boolean },
): APILabelComponent {
  return textField(name, label, { isLong: name !== 'id' && name !== 'name', ...more });
}
