import { UserError } from '../../base/common/errors.js';
import { withoutExtension } from '../../base/common/model-names.js';
import { fold } from '../../base/common/text.js';
import { phrase } from '../../base/i18n/phrases.js';
import { KINDS, type Kind } from '../../library/entries/kinds.js';

export const MAX_ID_LENGTH = 200;
/** At four bytes a character, this leaves room for the endings within a name of 255 bytes. */
export const MAX_STEM_LENGTH = 56;
const DEVICE = /^(?:con|prn|aux|nul|com[\d¹²³]|lpt[\d¹²³]|conin\$|conout\$)(?= *(?:\.|$))/i;
/** These mean something else in a selection. */
const KEYWORD = /^(?:random|__random__|none)$/i;
const LEAVES_FOLDER = /^[\\/]|^[a-z]:[\\/]|(?:^|[\\/])\.\.?(?:[\\/]|$)/i;

/** An id may hold what a file name cannot, as the tags `re:zero` and `fate/zero` do. */
export function assertUsableId(kind: Kind, id: string): void {
  const values = { field: KINDS[kind].idKey, limit: MAX_ID_LENGTH };
  if (!id) throw new UserError('invalid_request', phrase('editing.id.missing', values));
  if (id.length > MAX_ID_LENGTH || /\p{Cc}/u.test(id)) {
    throw new UserError('invalid_request', phrase('editing.id.malformed', values));
  }
  if (LEAVES_FOLDER.test(id)) throw new UserError('invalid_request', phrase('editing.id.path', values));
  if (KEYWORD.test(id)) throw new UserError('invalid_request', phrase('editing.id.keyword', values));
}

/** A file name without its extension that every system allows, and that the library does not skip as hidden. */
export function stemOf(kind: Kind, id: string): string {
  return [...(KINDS[kind].idIsPath ? withoutExtension(id) : id)]
    .slice(0, MAX_STEM_LENGTH)
    .join('')
    .replace(/[<>:"/\\|?*]|^[.~ ]|[. ]$/g, '_')
    .replace(DEVICE, '$&_');
}

export function idFromName(kind: Kind, name: string, isTaken: (id: string) => boolean): string {
  const stem = (fold(name).match(/[a-z0-9]+/g) ?? [kind]).join('_').slice(0, MAX_STEM_LENGTH - 6);
  return firstFree(stem, (id) => DEVICE.test(id) || KEYWORD.test(id) || isTaken(id));
}

export function firstFree(stem: string, isTaken: (name: string) => boolean): string {
  let name = stem;
  for (let number = 2; isTaken(name); number++) name = `${stem}_${number}`;
  return name;
}
