import { MessageFlags, type RepliableInteraction } from 'discord.js';
import type { Call } from '../../bot/command.js';
import { fileName } from '../../bot/views/caption.js';
import type { Entry } from '../../core/library/entries/entry.js';
import type { Panel } from '../../core/members/studio/panels.js';
import type { Sheet } from '../../core/members/studio/sheet.js';
import type { Services } from '../../core/services.js';
import { panelView, type Thumbnail } from './view.js';

const THUMBNAIL_SIDE = 256;
/** A message holds 40 components, and each cover takes three. */
const MAX_COVERS = 5;

/** Draws the panel into the message of an interaction that has been deferred. */
export async function showPanel(
  call: Call<RepliableInteraction>,
  services: Services,
  panel: Panel,
  notice?: string,
): Promise<void> {
  const { interaction, actor, voice } = call;
  const { studio } = services;
  const sheet = await studio.sheet(actor, panel);
  const thumbnails = await thumbnailsFor(call, services, sheet);
  const [run, isPrivate] = await Promise.all([studio.endless.runOf(actor), studio.isPrivate(actor, panel)]);
  await interaction.editReply({
    flags: MessageFlags.IsComponentsV2,
    components: [panelView({ panel, sheet, thumbnails, run, isPrivate, notice, voice })],
    files: [...thumbnails.values()].map(({ name, bytes }) => ({ name, attachment: bytes })),
    attachments: [],
    allowedMentions: { parse: [] },
  });
}

async function thumbnailsFor(
  { interaction, actor }: Call<RepliableInteraction>,
  { covers, planner }: Services,
  sheet: Sheet,
): Promise<Map<Entry, Thumbnail>> {
  if (interaction.guildId !== null && !interaction.appPermissions.has('AttachFiles')) return new Map();
  const offers = sheet.showsCovers ? sheet.offers : sheet.picks.map(({ offer }) => offer);
  const entries = [...new Set(offers.flatMap((offer) => offer?.entry ?? []))].slice(0, MAX_COVERS);
  const found = await Promise.all(
    entries.map(async (entry, index): Promise<[Entry, Thumbnail][]> => {
      const cover = await covers.thumbnail(actor, entry, THUMBNAIL_SIDE);
      if (!cover || (cover.isAdult && !planner.allowsAdult(actor))) return [];
      const name = fileName(`cover-${index}`, 'webp', cover.isAdult);
      return [[entry, { name, bytes: cover.bytes, isSpoiler: cover.isAdult }]];
    }),
  );
  return new Map(found.flat());
}
