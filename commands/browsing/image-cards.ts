import { MessageFlags, subtext, TimestampStyles, time, userMention } from 'discord.js';
import type { ControlCall, SlashCall } from '../../bot/command.js';
import { customId } from '../../bot/custom-id.js';
import { destinationOf } from '../../bot/destination.js';
import { assertMayPost } from '../../bot/orders.js';
import { plain } from '../../bot/plain-text.js';
import { createResultComposer } from '../../bot/result-composer.js';
import { button } from '../../bot/views/controls.js';
import type { GalleryImage } from '../../core/rendering/gallery/gallery.js';
import { thumbnailOf } from '../../core/rendering/gallery/thumbnail.js';
import type { Services } from '../../core/services.js';
import { type Card, THUMBNAIL_SIDE } from './cards.js';

/** `showAction` names the control that leads to `showImage`. */
export async function imageCard(
  { images, records }: Pick<Services, 'images' | 'records'>,
  { actor, voice }: SlashCall | ControlCall,
  image: GalleryImage,
  showAction: string,
): Promise<Card> {
  const [request, original] = await Promise.all([records.request(image.requestId), images.read(image.file)]);
  const seed = request?.jobs.find(({ id }) => id === image.id)?.plan.seed;
  const bytes = original && (await thumbnailOf(original, THUMBNAIL_SIDE));
  const isOwn = image.ownerId === actor.id;
  const facts = [
    !isOwn && userMention(image.ownerId),
    time(new Date(image.createdAt), TimestampStyles.RelativeTime),
    seed && voice.say('result.seed', { seed }),
    image.favourites > 0 && voice.say('gallery.favourites', { count: image.favourites }),
    image.isPrivate && voice.say('history.private'),
    isOwn && request?.delivery === 'undeliverable' && voice.say('history.undelivered'),
  ];
  const label = plain(image.label, 200);
  return {
    text: [label && `**${label}**`, subtext(facts.filter(Boolean).join(' · '))].filter(Boolean).join('\n'),
    button: button(customId(showAction, image.id), voice.say('history.show')),
    picture: bytes && { bytes, isAdult: image.isAdult || image.pixelFlag !== null },
  };
}

/** Answers a card's button with that one image, privately, and the controls of a result. */
export async function showImage(
  services: Services,
  { interaction, actor, voice, args: [imageId = ''] }: ControlCall,
): Promise<void> {
  if (!interaction.isButton()) return;
  assertMayPost(interaction, voice);
  const image = await services.gallery.open(actor, imageId);
  const request = await services.results.open(actor, image.requestId);
  await interaction.deferReply({ flags: MessageFlags.Ephemeral });
  const alone = { ...request, label: image.label, jobs: request.jobs.filter(({ id }) => id === image.id) };
  const { files = [], ...view } = await createResultComposer(services)(
    alone,
    voice,
    destinationOf(interaction).uploadLimit,
  );
  await interaction.editReply({ ...view, files: files.map(({ name, data }) => ({ name, attachment: data })) });
}
