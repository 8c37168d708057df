import { Flag, flatten } from '../protocol.js';
import { invalid, Refusal } from '../refusals.js';
import { checkList, checkMediaUrl, checkRange, checkText, checkUrl, totalLength } from './checks.js';
import { checkComponents } from './components.js';

const EMBEDDABLE = /\.(jpe?g|png|webp|gif)$/i;

export const attachmentNameIn = (url) => /^attachment:\/\/(.*)$/.exec(url)?.[1];

export function embedTexts({ author, title, description, fields, footer }) {
  const fieldTexts = (fields ?? []).flatMap((field) => [field.name, field.value]);
  return [author?.name, title, description, ...fieldTexts, footer?.text].filter(Boolean);
}

function embedPictures({ image, thumbnail, author, footer }) {
  return [image?.url, thumbnail?.url, author?.icon_url, footer?.icon_url].filter(Boolean);
}

/** The names of the attachments that embeds and components show. */
export function referencedNames({ embeds, components }) {
  const media = flatten(components).flatMap((part) => [part, ...(part.items ?? [])]);
  const urls = [...embeds.flatMap(embedPictures), ...media.map((item) => (item.media ?? item.file)?.url)];
  return urls.map(attachmentNameIn).filter((name) => name !== undefined);
}

function checkEmbed(path, embed) {
  checkText(`${path}.title`, embed.title, 0, 256);
  checkText(`${path}.description`, embed.description, 0, 4096);
  checkText(`${path}.footer.text`, embed.footer?.text, 0, 2048);
  checkText(`${path}.author.name`, embed.author?.name, 0, 256);
  checkRange(`${path}.color`, embed.color, 0, 0xffffff);
  checkList(`${path}.fields`, embed.fields, 0, 25, (at, field) => {
    if (field.name == null || field.value == null) invalid(at, 'needs a name and a value');
    checkText(`${at}.name`, field.name, 0, 256);
    checkText(`${at}.value`, field.value, 0, 1024);
  });
  if (embed.url) checkUrl(`${path}.url`, embed.url, 2048);
  const pictures = embedPictures(embed);
  for (const url of pictures) {
    checkMediaUrl(path, url);
    if (attachmentNameIn(url) && !EMBEDDABLE.test(url)) invalid(path, `cannot show ${url}`);
  }
  if (pictures.length + embedTexts(embed).length === 0) invalid(path, 'shows nothing');
}

export function checkAllowedMentions(allowed) {
  for (const kind of ['users', 'roles']) {
    checkList(`allowed_mentions.${kind}`, allowed?.[kind], 0, 100);
    if (allowed?.[kind]?.length && allowed.parse?.includes(kind)) {
      invalid('allowed_mentions', `cannot both parse and list ${kind}`);
    }
  }
}

/** Checks what a message would be after a request, so that an edit is judged together with what it keeps. */
export function checkMessage(state) {
  const { content, embeds, components, attachments, flags } = state;
  const isV2 = Boolean(flags & Flag.componentsV2);
  checkText('content', content, 0, 2000);
  checkList('embeds', embeds, 0, 10, checkEmbed);
  if (totalLength(embeds.flatMap(embedTexts)) > 6000) invalid('embeds', 'hold over 6000 characters in all');
  if (isV2 && (content || embeds.length)) invalid(content ? 'content' : 'embeds', 'cannot go with components V2');
  checkComponents(components, isV2);
  if (attachments.length > 10) throw new Refusal('tooManyAttachments');
  for (const name of referencedNames(state)) {
    if (!attachments.some((file) => file.name === name)) invalid('attachments', `has no file for attachment://${name}`);
  }
  const isClassicallyFilled = content.trim() || embeds.length || attachments.length;
  if (!components.length && (isV2 || !isClassicallyFilled)) throw new Refusal('emptyMessage');
}
