import { SlashCommandBuilder } from '@discordjs/builders';
import { MessageFlags, subtext, TimestampStyles, time } from 'discord.js';
import type { Command, ControlCall, SlashCall } from '../../bot/command.js';
import { customId } from '../../bot/custom-id.js';
import { destinationOf } from '../../bot/destination.js';
import { assertMayPost } from '../../bot/orders.js';
import { plain } from '../../bot/plain-text.js';
import { createResultComposer } from '../../bot/result-composer.js';
import { button, row } from '../../bot/views/controls.js';
import type { GalleryImage } from '../../core/gallery/gallery.js';
import { thumbnailOf } from '../../core/gallery/thumbnail.js';
import type { Voice } from '../../core/phrases/phrasebook.js';
import type { Services } from '../../core/services/services.js';
import { CARDS_PER_PAGE, type Card, lastPageOf, onPage, pageNumber, pager, showPage, THUMBNAIL_SIDE } from './cards.js';

type Filter = 'own' | 'favourites';

const definition = new SlashCommandBuilder()
  .setName('history')
  .setDescription('See your images, also private ones and those that never arrived')
  .addBooleanOption((option) => option.setName('favourites').setDescription('Only the images that you favourited'));

export function history(services: Services): Command {
  const { gallery, images, records, results } = services;

  async function cardOf(image: GalleryImage, voice: Voice): Promise<Card> {
    const [request, original] = await Promise.all([records.request(image.requestId), images.read(image.file)]);
    const seed = request?.jobs.find(({ id }) => id === image.id)?.plan.seed;
    const bytes = original && (await thumbnailOf(original, THUMBNAIL_SIDE));
    const facts = [
      time(new Date(image.createdAt), TimestampStyles.RelativeTime),
      seed && voice.say('result.seed', { seed }),
      image.isPrivate && voice.say('history.private'),
      request?.delivery === 'undeliverable' && voice.say('history.undelivered'),
    ];
    const label = plain(request?.label ?? '', 200);
    return {
      text: [label && `**${label}**`, subtext(facts.filter(Boolean).join(' · '))].filter(Boolean).join('\n'),
      button: button(customId('historyShow', image.id), voice.say('history.show')),
      picture: bytes && { bytes, isAdult: image.isAdult },
    };
  }

  function list(call: SlashCall | ControlCall, filter: Filter, wanted: number): Promise<void> {
    const { actor, voice } = call;
    const isOwn = filter === 'own';
    return showPage(call, async () => {
      // The gallery's cursor leads only to older images, and this pager also goes back.
      const { items, next } = await gallery.search(actor, {
        ...(isOwn ? { ownerId: actor.id } : { favouriteOf: actor.id }),
        limit: (wanted + 1) * CARDS_PER_PAGE,
      });
      const page = lastPageOf(items.length);
      const heading = [
        `### ${voice.say(isOwn ? 'history.title' : 'history.favouritesTitle')}`,
        items.length === 0 && voice.say(isOwn ? 'history.empty' : 'history.noFavourites'),
        (page > 0 || next) && subtext(voice.say('history.page', { page: page + 1 })),
      ];
      const other = isOwn
        ? button(customId('history', 'favourites', 0), voice.say('history.onlyFavourites'))
        : button(customId('history', 'own', 0), voice.say('history.all'));
      return {
        heading: heading.filter(Boolean).join('\n'),
        cards: await Promise.all(onPage(items, page).map((image) => cardOf(image, voice))),
        controls: [row(...pager((to) => customId('history', filter, to), page, next !== null, voice), other)],
      };
    });
  }

  async function show({ interaction, actor, voice, args: [imageId = ''] }: ControlCall): Promise<void> {
    if (!interaction.isButton()) return;
    assertMayPost(interaction, voice);
    const image = await gallery.get(actor, imageId);
    const request = await results.open(actor, image.requestId);
    await interaction.deferReply({ flags: MessageFlags.Ephemeral });
    const alone = { ...request, jobs: request.jobs.filter(({ id }) => id === image.id) };
    const { files = [], ...view } = await createResultComposer(services)(
      alone,
      voice,
      destinationOf(interaction).uploadLimit,
    );
    await interaction.editReply({ ...view, files: files.map(({ name, data }) => ({ name, attachment: data })) });
  }

  return {
    definition: definition.toJSON(),
    slash: (call) => list(call, call.interaction.options.getBoolean('favourites') ? 'favourites' : 'own', 0),
    controls: {
      history: (call) => list(call, call.args[0] === 'favourites' ? 'favourites' : 'own', pageNumber(call.args[1])),
      historyShow: show,
    },
  };
}
