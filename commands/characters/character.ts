import { ButtonStyle, MessageFlags, type ModalSubmitInteraction, subtext, userMention } from 'discord.js';
import type { Command, ControlCall, SlashCall } from '../../bot/command.js';
import { customId } from '../../bot/custom-id.js';
import { plain } from '../../bot/plain-text.js';
import { replyPrivately } from '../../bot/replies.js';
import { button, row } from '../../bot/views/controls.js';
import { guildOf } from '../../core/base/access/actor.js';
import { messageOf } from '../../core/base/common/errors.js';
import { newId } from '../../core/base/common/ids.js';
import { withoutUndefined } from '../../core/base/common/loose.js';
import { fold } from '../../core/base/common/text.js';
import { dropsSyntax } from '../../core/library/entries/syntax.js';
import type { OwnCharacter } from '../../core/library/own/character-store.js';
import { type CharacterForm, formOf } from '../../core/members/characters/character-form.js';
import { type Source, sourceInFile, sourceInResult } from '../../core/members/characters/character-sources.js';
import type { Services } from '../../core/services.js';
import { lastPageOf, onPage, pageNumber, pager, showPage, THUMBNAIL_SIDE } from '../browsing/cards.js';
import { pickImage } from '../results/pick.js';
import { characterDefinition } from './definition.js';
import { buttonsFor, characterForm, FIELDS, summaryOf } from './views.js';

type AnyCall = SlashCall | ControlCall;

export function character(services: Services): Command {
  const { characters, sharing, covers, pictures, results, guilds, phrasebook, log } = services;
  const nameOf = ({ name }: OwnCharacter): { name: string } => ({ name: plain(name) });
  const statusOf = ({ actor }: AnyCall, shown: OwnCharacter): ReturnType<typeof sharing.statusIn> | undefined =>
    guildOf(actor) === null ? undefined : sharing.statusIn(actor, shown);

  async function showSaved(call: AnyCall, saved: OwnCharacter, { form }: Source): Promise<void> {
    const { voice } = call;
    const isWaiting = statusOf(call, saved) === 'pending';
    const notes = [
      !formOf(saved).looks && voice.say('character.noWords'),
      saved.data.content_marks !== undefined && voice.say('character.marked'),
      dropsSyntax([form.looks, form.clothes, form.outfits]) && voice.say('character.leftOutSyntax'),
      isWaiting && voice.say('character.askShare', { ...nameOf(saved), status: voice.say('character.status.pending') }),
    ];
    const opening = voice.say(saved.own.revision === 1 ? 'character.made' : 'character.saved', nameOf(saved));
    const content = [opening, summaryOf(saved, 1000), ...notes].filter(Boolean).join('\n');
    await replyPrivately(call.interaction, {
      content,
      components: [row(...buttonsFor(saved, statusOf(call, saved), voice))],
    });
    if (isWaiting) await tellModerators(call, saved);
  }

  /** `/moderate characters` lists her in any case, so a note that does not arrive loses nothing. */
  async function tellModerators({ actor, interaction, messenger }: AnyCall, waiting: OwnCharacter): Promise<void> {
    const channelId = guilds.settingsOf(guildOf(actor)).report_channel_id;
    if (!channelId) return;
    const voice = phrasebook.voiceFor(interaction.guildLocale ?? '');
    const content = voice.say('character.waiting', { member: userMention(actor.id), ...nameOf(waiting) });
    await messenger
      .post(channelId, { content, components: [] }, newId())
      .catch((error: unknown) => log.debug(messageOf(error)));
  }

  async function share(call: AnyCall, idOrName: string, isShared: boolean): Promise<void> {
    const { actor, voice } = call;
    const wasWaiting = statusOf(call, characters.get(actor, idOrName)) === 'pending';
    const shared = await sharing.share(actor, idOrName, isShared);
    const status = sharing.statusIn(actor, shared);
    const content = voice.say('character.askShare', {
      ...nameOf(shared),
      status: voice.say(`character.status.${status}`),
    });
    await replyPrivately(call.interaction, { content, components: [row(...buttonsFor(shared, status, voice))] });
    if (status === 'pending' && !wasWaiting) await tellModerators(call, shared);
  }

  function list(call: AnyCall, wanted: number): Promise<void> {
    const { actor, voice } = call;
    return showPage(call, async () => {
      const mine = characters.list(actor);
      const page = Math.min(wanted, lastPageOf(mine.length));
      const cards = onPage(mine, page).map(async (each) => {
        const status = statusOf(call, each);
        const [first, ...moreButtons] = buttonsFor(each, status, voice);
        const lines = [
          `**${plain(each.name)}**`,
          status && subtext(voice.say(`character.status.${status}`)),
          summaryOf(each, 200),
        ];
        const picture = await covers.thumbnail(actor, each, THUMBNAIL_SIDE);
        return { text: lines.filter(Boolean).join('\n'), button: first, moreButtons, picture };
      });
      return {
        heading:
          mine.length > 0 ? `### ${voice.say('character.mine', { count: mine.length })}` : voice.say('character.none'),
        cards: await Promise.all(cards),
        controls: [row(...pager((to) => customId('characterList', to), page, page < lastPageOf(mine.length), voice))],
      };
    });
  }

  async function save(call: SlashCall): Promise<void> {
    const { interaction, actor } = call;
    const { options } = interaction;
    const [name, file] = [options.getString('name') ?? undefined, options.getAttachment('file')];
    characters.assertAllowed(actor);
    await interaction.deferReply({ flags: MessageFlags.Ephemeral });
    const given: Source = file ? await sourceInFile(await pictures.original(actor, file)) : { form: {} };
    if (given.portrait) await services.pixels.assertUploadPasses(actor, given.portrait.bytes);
    if (options.getSubcommand() === 'edit') {
      const source = { ...given, form: {} };
      return showSaved(call, await characters.edit(actor, name ?? '', source), source);
    }
    const source = {
      ...given,
      form: { ...given.form, ...withoutUndefined({ name, looks: options.getString('looks') ?? undefined }) },
    };
    await showSaved(call, await characters.create(actor, source), source);
  }

  async function openForm({ interaction, actor, voice }: AnyCall, idOrName: string): Promise<void> {
    characters.assertAllowed(actor);
    const edited = characters.get(actor, idOrName);
    if (interaction.isModalSubmit()) return;
    await interaction.showModal(characterForm(customId('characterEdit', edited.id), formOf(edited), false, voice));
  }

  return {
    definition: characterDefinition(),

    slash(call): Promise<void> {
      const { interaction, actor, voice } = call;
      const verb = interaction.options.getSubcommand();
      const name = interaction.options.getString('name') ?? '';
      if (verb === 'list') return list(call, 0);
      if (verb === 'share') return share(call, name, true);
      if (verb === 'create' || interaction.options.getAttachment('file')) return save(call);
      if (verb === 'edit') return openForm(call, name);
      const doomed = characters.get(actor, name);
      const confirm = button(customId('characterDelete', doomed.id), voice.say('control.delete'), ButtonStyle.Danger);
      return replyPrivately(interaction, {
        content: voice.say('character.askDelete', nameOf(doomed)),
        components: [row(confirm)],
      });
    },

    autocomplete: ({ interaction, actor }) =>
      characters
        .list(actor)
        .filter(({ name }) => fold(name).includes(fold(interaction.options.getFocused())))
        .map(({ id, name }) => ({ name, value: id })),

    controls: {
      characterList: (call) => list(call, pageNumber(call.args[0])),
      characterShare: (call) => share(call, call.args[0] ?? '', call.args[1] === 'share'),
      characterDraw: (call) =>
        call.orders.place(call, { selection: { character: characters.get(call.actor, call.args[0] ?? '').id } }),

      async characterEdit(call): Promise<void> {
        const {
          interaction,
          actor,
          args: [id = ''],
        } = call;
        if (!interaction.isModalSubmit()) return openForm(call, id);
        const source = { form: readForm(interaction) };
        await showSaved(call, await characters.edit(actor, id, source), source);
      },

      async characterDelete({ interaction, actor, voice, args: [id = ''] }): Promise<void> {
        const content = voice.say('character.deleted', nameOf(await characters.delete(actor, id)));
        if (interaction.isButton()) await interaction.update({ content, components: [] });
      },

      async characterSave(call): Promise<void> {
        const { interaction, actor, voice } = call;
        characters.assertAllowed(actor);
        const picked = await pickImage(call, results, 'characterSave');
        if (!picked) return;
        const found = await sourceInResult(services, actor, picked);
        if (!interaction.isModalSubmit()) {
          const id = customId('characterSave', picked.request.id, picked.job.id);
          return void (await interaction.showModal(characterForm(id, found.form, true, voice)));
        }
        await interaction.deferReply({ flags: MessageFlags.Ephemeral });
        const form = readForm(interaction);
        const existing = characters.find(actor, form.name);
        const source = { ...found, form: existing ? {} : form };
        await showSaved(
          call,
          await (existing ? characters.edit(actor, existing.id, source) : characters.create(actor, source)),
          source,
        );
      },
    },
    openControls: ['characterDelete'],
  };
}

function readForm({ fields }: ModalSubmitInteraction): CharacterForm {
  return Object.fromEntries(FIELDS.map((field) => [field, fields.getTextInputValue(field).trim()])) as CharacterForm;
}
