import { setImmediate } from 'node:timers/promises';
import { SlashCommandBuilder, subtext } from 'discord.js';
import type { Command, ControlCall, SlashCall } from '../../bot/command.js';
import { customId } from '../../bot/custom-id.js';
import { button, row } from '../../bot/views/controls.js';
import type { Actor } from '../../core/base/access/actor.js';
import type { Page } from '../../core/base/common/page.js';
import type { GalleryImage } from '../../core/rendering/gallery/gallery.js';
import type { GalleryFilters } from '../../core/rendering/gallery/search.js';
import type { Services } from '../../core/services.js';
import { CARDS_PER_PAGE, lastPageOf, onPage, pageNumber, pager, showPage } from './cards.js';
import { imageCard, showImage } from './image-cards.js';

type Filter = 'own' | 'favourites';

const definition = new SlashCommandBuilder()
  .setName('history')
  .setDescription('See your images, also private ones and those that never arrived')
  .addBooleanOption((option) => option.setName('favourites').setDescription('Only the images that you favourited'));

export function history(services: Services): Command {
  const { gallery } = services;

  /** A search ends short after many images that the content rules refuse, and its cursor leads on from there. */
  async function newest(actor: Actor, filters: GalleryFilters, count: number): Promise<Page<GalleryImage>> {
    let { items, next } = await gallery.search(actor, { ...filters, limit: count });
    while (items.length < count && next) {
      await setImmediate();
      const more = await gallery.search(actor, { ...filters, cursor: next, limit: count - items.length });
      items = [...items, ...more.items];
      next = more.next;
    }
    return { items, next };
  }

  function list(call: SlashCall | ControlCall, filter: Filter, wanted: number): Promise<void> {
    const { actor, voice } = call;
    const isOwn = filter === 'own';
    return showPage(call, async () => {
      // The gallery's cursor leads only to older images, and this pager also goes back.
      const filters = isOwn ? { ownerId: actor.id } : { favouriteOf: actor.id };
      const { items, next } = await newest(actor, filters, (wanted + 1) * CARDS_PER_PAGE);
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
        cards: await Promise.all(onPage(items, page).map((image) => imageCard(services, call, image, 'historyShow'))),
        controls: [row(...pager((to) => customId('history', filter, to), page, next !== null, voice), other)],
      };
    });
  }

  return {
    definition: definition.toJSON(),
    slash: (call) => list(call, call.interaction.options.getBoolean('favourites') ? 'favourites' : 'own', 0),
    controls: {
      history: (call) => list(call, call.args[0] === 'favourites' ? 'favourites' : 'own', pageNumber(call.args[1])),
      historyShow: (call) => showImage(services, call),
    },
  };
}
