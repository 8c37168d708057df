import { SlashCommandBuilder, subtext } from 'discord.js';
import type { Command, ControlCall, SlashCall } from '../../bot/command.js';
import { customId } from '../../bot/custom-id.js';
import { row } from '../../bot/views/controls.js';
import { parsePeriod } from '../../core/rendering/gallery/period.js';
import { type GalleryFilters, SEARCH_LIMITS } from '../../core/rendering/gallery/search.js';
import { TERM_NAMES, termsNamed } from '../../core/rendering/gallery/terms.js';
import type { Services } from '../../core/services.js';
import { CARDS_PER_PAGE, pageNumber, pager, showPage } from '../browsing/cards.js';
import { imageCard, showImage } from '../browsing/image-cards.js';
import { completeSelection } from '../options/complete.js';
import { inFull } from '../options/selection-options.js';

function define(): Command['definition'] {
  const builder = new SlashCommandBuilder().setName('gallery').setDescription('Search the images made in this server');
  builder.addStringOption((option) =>
    option.setName('text').setDescription('Words in the prompt').setMaxLength(SEARCH_LIMITS.characters),
  );
  builder.addUserOption((option) => option.setName('member').setDescription('Who made it'));
  for (const name of TERM_NAMES) {
    const description = `Made with this ${name === 'lora' ? 'LoRA' : name}`;
    builder.addStringOption((option) =>
      option.setName(name).setDescription(description).setAutocomplete(true).setMaxLength(SEARCH_LIMITS.characters),
    );
  }
  return builder
    .addStringOption((option) => option.setName('since').setDescription('From this day (2026-03-14) or age (7d) on'))
    .addStringOption((option) => option.setName('until').setDescription('Up to this day (2026-03-14) or age (7d)'))
    .addBooleanOption((option) => option.setName('favourites').setDescription('Only images that somebody favourited'))
    .toJSON();
}

export function gallery(services: Services): Command {
  const { planner, suggestions } = services;
  const { searches } = services.gallery;

  function readFilters({ interaction: { options }, actor }: SlashCall): GalleryFilters {
    const context = planner.contextFor(actor);
    const written = (name: string): string | undefined => options.getString(name) ?? undefined;
    const names = Object.fromEntries(TERM_NAMES.map((name) => [name, inFull(name, written(name) ?? '', context)]));
    return {
      terms: termsNamed(names, context.catalogue),
      text: written('text'),
      ownerId: options.getUser('member')?.id,
      favourited: options.getBoolean('favourites') ?? undefined,
      ...parsePeriod({ since: written('since'), until: written('until') }),
    };
  }

  function show(call: SlashCall | ControlCall, searchId: string, wanted: number, isFiltered: boolean): Promise<void> {
    const { actor, voice } = call;
    return showPage(call, async () => {
      const { items, page, hasMore } = await searches.turn(actor, searchId, wanted, CARDS_PER_PAGE);
      const heading = [
        `### ${voice.say('gallery.title')}`,
        items.length === 0 && voice.say(isFiltered ? 'gallery.noMatch' : 'gallery.empty'),
        (page > 0 || hasMore) && subtext(voice.say('history.page', { page: page + 1 })),
      ];
      return {
        heading: heading.filter(Boolean).join('\n'),
        cards: await Promise.all(items.map((image) => imageCard(services, call, image, 'galleryShow'))),
        controls: [row(...pager((to) => customId('gallery', searchId, to), page, hasMore, voice))],
      };
    });
  }

  return {
    definition: define(),
    async slash(call): Promise<void> {
      await show(call, await searches.save(call.actor, readFilters(call)), 0, call.interaction.options.data.length > 0);
    },
    // A search draws nothing, so `random` is not offered.
    autocomplete: async (call) =>
      (await completeSelection(call, suggestions)).filter(({ value }) => !/(^|, )random$/.test(value)),
    controls: {
      gallery: (call) => show(call, call.args[0] ?? '', pageNumber(call.args[1]), true),
      galleryShow: (call) => showImage(services, call),
    },
  };
}
