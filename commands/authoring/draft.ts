import { on } from 'node:events';
import { MessageFlags, SlashCommandBuilder } from 'discord.js';
import type { Choice, Command, ControlCall, SlashCall } from '../../bot/command.js';
import { customId } from '../../bot/custom-id.js';
import { plain } from '../../bot/plain-text.js';
import { replyPrivately } from '../../bot/replies.js';
import { type Actor, assertOperator } from '../../core/base/access/actor.js';
import { UserError } from '../../core/base/common/errors.js';
import { truncate } from '../../core/base/common/text.js';
import { phrase } from '../../core/base/i18n/phrases.js';
import type { Task } from '../../core/base/tasks/task.js';
import { MAX_DESCRIPTION_LENGTH } from '../../core/curation/authoring/draft-request.js';
import type { Draft } from '../../core/curation/authoring/draft-store.js';
import { MAX_NAME_LENGTH } from '../../core/curation/authoring/shape.js';
import { BOXES, type Form, formOf, marksOf, withForm } from '../../core/curation/editing/form.js';
import { KIND_NAMES } from '../../core/library/entries/kinds.js';
import type { Services } from '../../core/services.js';
import { completeEntry } from '../options/complete.js';
import { inFull, isKind } from '../options/selection-options.js';
import { draftView, noticeView, textBox, writingView } from './view.js';

/** An interaction's token lasts 15 minutes. */
const FOLLOW_MS = 14 * 60_000;
const TITLE_LIMIT = 45;
const KIND_CHOICES = KIND_NAMES.map((kind) => ({ name: kind, value: kind }));

const definition = new SlashCommandBuilder()
  .setName('draft')
  .setDescription('Operators: have the LLM draft a library entry')
  .addStringOption((option) =>
    option.setName('kind').setDescription('What sort of entry').setRequired(true).addChoices(KIND_CHOICES),
  )
  .addStringOption((option) =>
    option.setName('description').setDescription('What it should be').setMaxLength(MAX_DESCRIPTION_LENGTH),
  )
  .addStringOption((option) => option.setName('name').setDescription('Its name').setMaxLength(MAX_NAME_LENGTH))
  .addStringOption((option) => option.setName('model').setDescription('Its LoRA, or for a checkpoint its file'))
  .addStringOption((option) =>
    option.setName('look').setDescription('A look to make the character from').setAutocomplete(true),
  )
  .addStringOption((option) =>
    option.setName('from_kind').setDescription('To move an entry to this kind: its kind now').addChoices(KIND_CHOICES),
  )
  .addStringOption((option) => option.setName('from').setDescription('The entry to move').setAutocomplete(true));

export function draft({ authoring, tasks, planner, suggestions }: Services): Command {
  const { drafts, judge } = authoring;

  /** What a channel may not show stays hidden in it, also when it was edited over HTTP. */
  async function shown(actor: Actor, id: string): Promise<Draft> {
    const found = await drafts.get(actor, id);
    judge.assertPermits(actor, found.entries);
    return found;
  }

  /** Undefined when it takes longer than the message can be edited. */
  async function ended(actor: Actor, id: string): Promise<Task | undefined> {
    const signal = AbortSignal.timeout(FOLLOW_MS);
    const changes = on(tasks, 'changed', { signal });
    try {
      for (;;) {
        const task = await tasks.get(actor, id);
        if (task.finishedAt !== null) return task;
        while ((await changes.next()).value[0] !== id);
      }
    } catch (error) {
      if (signal.aborted) return undefined;
      throw error;
    } finally {
      await changes.return?.();
    }
  }

  /** The interaction has been answered with the message that is to hold the draft. */
  async function follow({ interaction, actor, voice }: SlashCall | ControlCall, id: string): Promise<void> {
    const task = await ended(actor, id);
    if (!task) return;
    const view =
      task.status === 'done'
        ? draftView(await shown(actor, id), voice)
        : noticeView(plain(task.error ? voice.translate(task.error) : voice.say('draft.cancelled')));
    await interaction.editReply(view);
  }

  async function start(call: SlashCall | ControlCall, starting: () => Promise<Task>): Promise<void> {
    await call.interaction.deferReply({ flags: MessageFlags.Ephemeral });
    const { id } = await starting();
    await call.interaction.editReply(writingView(id, call.voice));
    await follow(call, id);
  }

  function requestIn({ interaction: { options }, actor }: SlashCall): unknown {
    const given = (name: string): string | undefined => options.getString(name) ?? undefined;
    const context = planner.contextFor(actor);
    const [look, from, fromKind] = [given('look'), given('from'), given('from_kind')];
    if (!from !== !fromKind) throw new UserError('invalid_request', phrase('draft.fromNeedsKind'));
    return {
      ...Object.fromEntries(['kind', 'description', 'name', 'model'].map((name) => [name, given(name)])),
      look: look && inFull('look', look, context),
      transfer: from && fromKind && { kind: fromKind, slug: inFull(fromKind, from, context) },
    };
  }

  async function edit({ interaction, actor, voice, args: [id = '', place, ...marks] }: ControlCall): Promise<unknown> {
    const entry = (await shown(actor, id)).entries[Number(place)];
    if (!entry) throw new UserError('not_found', phrase('bot.unknownInteraction'));
    if (!interaction.isModalSubmit()) {
      const form = formOf(entry.kind, entry.data);
      const boxes = BOXES.filter((box) => box in form);
      return interaction.showModal({
        custom_id: customId('draft-edit', id, Number(place), ...marksOf(form)),
        title: truncate(voice.say('draft.button.edit', { kind: voice.say(`kind.${entry.kind}`) }), TITLE_LIMIT),
        components: boxes.map((box) => textBox(box, voice.say(`editing.form.${box}`), form[box] || undefined)),
      });
    }
    const { fields } = interaction;
    const boxes = BOXES.filter((box) => fields.fields.has(box));
    const typed: Form = Object.fromEntries(boxes.map((box) => [box, fields.getTextInputValue(box).trim()]));
    await interaction.deferUpdate();
    try {
      const edited = await drafts.edit(actor, id, (entries) =>
        entries.map(({ kind, data }, at) => (at === Number(place) ? withForm(kind, data, typed, marks) : data)),
      );
      return await interaction.editReply(draftView(edited, voice));
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      // Discord throws a form away once it is sent.
      return replyPrivately(interaction, {
        content: `${plain(voice.translate(error.phrase))} ${voice.say('editing.form.kept')}`,
        files: [{ name: 'typed.txt', attachment: Buffer.from(Object.values(typed).join('\n\n')) }],
      });
    }
  }

  async function retry(call: ControlCall): Promise<unknown> {
    const { interaction, actor, voice } = call;
    const { id } = await drafts.get(actor, call.args[0] ?? '');
    if (interaction.isModalSubmit()) {
      return start(call, () => drafts.retry(actor, id, interaction.fields.getTextInputValue('feedback')));
    }
    return interaction.showModal({
      custom_id: customId('draft-retry', id),
      title: voice.say('draft.button.retry'),
      components: [textBox('feedback', voice.say('draft.feedback'))],
    });
  }

  return {
    isForOperators: true,
    definition: definition.toJSON(),
    async slash(call): Promise<void> {
      assertOperator(call.actor);
      await start(call, () => drafts.create(call.actor, requestIn(call)));
    },
    async autocomplete({ interaction: { options }, actor }): Promise<Choice[]> {
      const { name, value } = options.getFocused(true);
      const kind = name === 'look' ? name : (options.getString('from_kind') ?? '');
      const choices = actor.isOperator && isKind(kind) ? await completeEntry(actor, kind, value, suggestions) : [];
      return choices.filter((choice) => choice.value !== 'random');
    },
    controls: {
      'draft-edit': edit,
      'draft-retry': retry,
      async 'draft-show'(call): Promise<void> {
        assertOperator(call.actor);
        await call.interaction.deferUpdate();
        await follow(call, call.args[0] ?? '');
      },
      async 'draft-save'({ interaction, actor, voice, args: [id = ''] }): Promise<void> {
        await interaction.deferUpdate();
        const files = (await drafts.approve(actor, id)).map(({ file }) => file).join(', ');
        await interaction.editReply(noticeView(voice.say('draft.saved', { files: plain(files) })));
      },
      async 'draft-discard'({ interaction, actor, voice, args: [id = ''] }): Promise<void> {
        await interaction.deferUpdate();
        await drafts.discard(actor, id);
        await interaction.editReply(noticeView(voice.say('draft.discarded')));
      },
    },
  };
}
