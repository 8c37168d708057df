import { type APIModalInteractionResponseCallbackData, ApplicationCommandType } from 'discord.js';
import { imageIdOf } from '../../bot/attachments.js';
import type { Command, ControlCall, MenuCall } from '../../bot/command.js';
import { customId } from '../../bot/custom-id.js';
import { entryCode } from '../../bot/entry-code.js';
import type { View } from '../../bot/messenger.js';
import { plain } from '../../bot/plain-text.js';
import { replyPrivately } from '../../bot/replies.js';
import { button, MAX_CHOICES, row, select, selectField, textField, whichImage } from '../../bot/views/controls.js';
import { assertOperator } from '../../core/base/access/actor.js';
import { UserError } from '../../core/base/common/errors.js';
import { truncate } from '../../core/base/common/text.js';
import type { Voice } from '../../core/base/i18n/phrasebook.js';
import { phrase } from '../../core/base/i18n/phrases.js';
import { sweepOf } from '../../core/curation/sweeps/sweep.js';
import type { Entry } from '../../core/library/entries/entry.js';
import { KIND_NAMES } from '../../core/library/entries/kinds.js';
import { findEntry } from '../../core/planning/prompt/find-entry.js';
import { LIMITS } from '../../core/planning/prompt/selection.js';
import type { Services } from '../../core/services.js';
import { isKind } from '../options/selection-options.js';
import { CHOICE_LIMIT } from '../options/short-names.js';

/** Asks which image, if there are several, and then which entry. Every id names the image, so nothing is stored. */
export function setCover({ coverMaker, gallery, records, library }: Services): Command {
  /** In the message's order. A contact sheet stands for its cells, and one without an image keeps its number. */
  async function imagesIn({ interaction }: MenuCall): Promise<{ id: string; number: number }[]> {
    const named = [...interaction.targetMessage.attachments.values()].map(({ name }) => records.job(imageIdOf(name)));
    const found = (await Promise.all(named)).filter((record) => record !== undefined);
    const sweep = found[0] && sweepOf(found[0].request);
    return (sweep?.cells ?? found).flatMap(({ job }, at) => (job.image ? { id: job.id, number: at + 1 } : []));
  }

  async function entriesIn(imageId: string): Promise<Entry[]> {
    const used = (await records.job(imageId))?.job.plan.entries ?? [];
    return used.flatMap(({ kind, id }) => library.current().find(kind, id) ?? []);
  }

  async function askEntry(
    { actor, voice }: MenuCall | ControlCall,
    imageId: string,
    number: number,
  ): Promise<Omit<View, 'files'>> {
    await gallery.get(actor, imageId);
    const options = (await entriesIn(imageId)).slice(0, MAX_CHOICES).map((entry) => ({
      label: truncate(entry.name, CHOICE_LIMIT),
      description: voice.say(`kind.${entry.kind}`),
      value: `${entry.kind}:${entryCode(entry)}`,
    }));
    const entries = select(customId('coverEntry', imageId), voice.say('cover.pickEntry'), options);
    return {
      content: voice.say('cover.whichEntry', { number }),
      components: [
        ...(options.length > 0 ? [entries] : []),
        row(button(customId('coverEntry', imageId, 'other'), voice.say('cover.otherEntry'))),
      ],
    };
  }

  async function chosenEntry({ interaction }: ControlCall, imageId: string): Promise<Entry | undefined> {
    if (interaction.isModalSubmit()) {
      const [kind = ''] = interaction.fields.getStringSelectValues('kind');
      const name = interaction.fields.getTextInputValue('name').trim();
      return isKind(kind) ? findEntry(library.current(), kind, name) : undefined;
    }
    const [value] = interaction.isStringSelectMenu() ? interaction.values : [];
    return (await entriesIn(imageId)).find((entry) => `${entry.kind}:${entryCode(entry)}` === value);
  }

  return {
    isForOperators: true,
    definition: { type: ApplicationCommandType.Message, name: 'Set as cover' },

    async menu(call): Promise<void> {
      assertOperator(call.actor);
      const images = await imagesIn(call);
      const [first, second] = images;
      if (!first) throw new UserError('invalid_request', phrase('cover.noImage'));
      if (!second) return replyPrivately(call.interaction, await askEntry(call, first.id, first.number));
      const buttons = images.map(({ id, number }) => button(customId('coverImage', id, number), String(number)));
      await replyPrivately(call.interaction, whichImage(buttons, call.voice));
    },

    controls: {
      async coverImage(call): Promise<void> {
        const { interaction, actor, args } = call;
        assertOperator(actor);
        if (interaction.isButton()) await interaction.update(await askEntry(call, args[0] ?? '', Number(args[1])));
      },

      async coverEntry(call): Promise<unknown> {
        const { interaction, actor, voice, args } = call;
        const [imageId = ''] = args;
        assertOperator(actor);
        if (interaction.isButton()) return interaction.showModal(form(imageId, voice));
        const entry = await chosenEntry(call, imageId);
        if (!entry) throw new UserError('not_found', phrase('swap.gone'));
        await interaction.deferUpdate();
        await coverMaker.promote(actor, entry, imageId);
        const content = voice.say('cover.set', { name: plain(entry.name, CHOICE_LIMIT) });
        return interaction.editReply({ content, components: [] });
      },
    },
  };
}

function form(imageId: string, voice: Voice): APIModalInteractionResponseCallbackData {
  const options = KIND_NAMES.map((kind) => ({ label: voice.say(`kind.${kind}`), value: kind }));
  return {
    custom_id: customId('coverEntry', imageId),
    title: voice.say('cover.title'),
    components: [
      selectField('kind', voice.say('cover.kind'), options),
      textField('name', voice.say('cover.name'), { required: true, max_length: LIMITS.name }),
    ],
  };
}
