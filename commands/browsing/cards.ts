import {
  type APIButtonComponentWithCustomId,
  type APIComponentInContainer,
  ComponentType,
  MessageFlags,
} from 'discord.js';
import type { ControlCall, SlashCall } from '../../bot/command.js';
import type { Row } from '../../bot/messenger.js';
import { button, row, textDisplay } from '../../bot/views/controls.js';
import type { Voice } from '../../core/base/i18n/phrasebook.js';

/** A card takes five of a message's forty components. */
export const CARDS_PER_PAGE = 5;
export const THUMBNAIL_SIDE = 256;

export interface Card {
  text: string;
  button: APIButtonComponentWithCustomId;
  /** Up to two, which a page has room for. */
  moreButtons?: APIButtonComponentWithCustomId[];
  /** A WebP. */
  picture: { bytes: Buffer; isAdult: boolean } | undefined;
}

export interface CardPage {
  heading: string;
  cards: Card[];
  controls: Row[];
}

/** Answers a command with a private page, or turns the page that was pressed. Thumbnails take time, so it defers. */
export async function showPage(
  { interaction }: SlashCall | ControlCall,
  build: () => Promise<CardPage>,
): Promise<void> {
  if (interaction.isChatInputCommand()) await interaction.deferReply({ flags: MessageFlags.Ephemeral });
  else await interaction.deferUpdate();
  const page = await build();
  // Where the bot may not attach files, the cards still serve without their pictures.
  const mayAttach = interaction.guildId === null || interaction.appPermissions.has('AttachFiles');
  const cards = mayAttach ? page.cards : page.cards.map((card) => ({ ...card, picture: undefined }));
  await interaction.editReply({
    flags: MessageFlags.IsComponentsV2,
    components: [
      { type: ComponentType.Container, components: [textDisplay(page.heading), ...cards.flatMap(cardParts)] },
      ...page.controls,
    ],
    files: cards.flatMap(({ picture }, index) => (picture ? { name: fileOf(index), attachment: picture.bytes } : [])),
    attachments: [],
  });
}

/** Previous and Next. Pages count from 0. */
export function pager(
  idOf: (page: number) => string,
  page: number,
  hasMore: boolean,
  voice: Voice,
): APIButtonComponentWithCustomId[] {
  return [
    { ...button(idOf(page - 1), voice.say('control.previous')), disabled: page === 0 },
    { ...button(idOf(page + 1), voice.say('control.next')), disabled: !hasMore },
  ];
}

export function pageNumber(written: string | undefined): number {
  return /^\d{1,6}$/.test(written ?? '') ? Number(written) : 0;
}

export function lastPageOf(count: number): number {
  return Math.max(0, Math.ceil(count / CARDS_PER_PAGE) - 1);
}

export function onPage<Item>(items: readonly Item[], page: number): Item[] {
  return items.slice(page * CARDS_PER_PAGE, (page + 1) * CARDS_PER_PAGE);
}

/** A section has room for a thumbnail or a button, not both. */
function cardParts(card: Card, index: number): APIComponentInContainer[] {
  const components = [textDisplay(card.text)];
  const buttons = row(card.button, ...(card.moreButtons ?? []));
  if (!card.picture && card.moreButtons) return [...components, buttons];
  if (!card.picture) return [{ type: ComponentType.Section, components, accessory: card.button }];
  const media = { url: `attachment://${fileOf(index)}` };
  return [
    {
      type: ComponentType.Section,
      components,
      accessory: { type: ComponentType.Thumbnail, media, spoiler: card.picture.isAdult },
    },
    buttons,
  ];
}

function fileOf(index: number): string {
  return `card-${index + 1}.webp`;
}
