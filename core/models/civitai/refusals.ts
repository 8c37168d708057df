import { UserError } from '../../base/common/errors.js';
import { jsonIn, objectOf, stringOf } from '../../base/common/loose.js';
import { truncate } from '../../base/common/text.js';
import { type OpenResponse, readAtMost } from '../../base/net/open-public.js';
import { HttpError } from '../../base/net/retry.js';

const MAX_BODY_BYTES = 256 * 1024;
const MAX_QUOTED_LENGTH = 160;

export function pageError({ url, status }: OpenResponse, what: string): UserError {
  return new UserError(
    'unavailable',
    `${url.host} answered with a web page (HTTP ${status}) in place of ${what}. ` +
      'It may be a login page or a bot check. Check CIVITAI_URL and CIVITAI_API_KEY, or try again later.',
  );
}

/** Why `what`, such as "version 12", was not given. */
export async function refusalOf(
  response: OpenResponse,
  what: string,
  { origin, key }: { origin: string; key: string | undefined },
): Promise<UserError> {
  const { status, url } = response;
  const isCivitai = url.origin === origin;
  const who = isCivitai ? 'Civitai' : `Civitai's storage at ${url.host}`;
  if (status === 429 || status >= 500) {
    const state = status === 429 ? 'is limiting requests or downloads' : 'is having trouble';
    const retryAfter = response.header('retry-after');
    return new HttpError(`${who} ${state} (HTTP ${status}). Try again later.`, { status, retryAfter });
  }
  if (status >= 300 && status < 400) {
    return new UserError('unavailable', `${who} redirected a request for ${what}. Set CIVITAI_URL to its own address.`);
  }
  if (response.contentType === 'text/html') return pageError(response, what);
  if (!isCivitai) return new UserError('unavailable', `${who} refused ${what} (HTTP ${status}). Try again later.`);

  const body = objectOf(jsonIn(String(await readAtMost(response, MAX_BODY_BYTES).catch(() => ''))));
  const words = (stringOf(body.message) ?? stringOf(body.error))?.replace(/\p{Cc}+/gu, ' ');
  const said = words ? ` It said: "${truncate(key ? words.replaceAll(key, '…') : words, MAX_QUOTED_LENGTH)}"` : '';
  if (status === 401) {
    const fix = key ? 'CIVITAI_API_KEY is wrong, or the creator has switched downloads off' : 'Set CIVITAI_API_KEY';
    return new UserError('forbidden', `Civitai wants a login for ${what} (HTTP 401). ${fix}.${said}`);
  }
  if (status === 403) {
    const day = stringOf(body.deadline)?.match(/^\d{4}-\d\d-\d\d/)?.[0];
    const cause = day ? `in early access until ${day}. Wait, or buy access there` : 'closed to this account';
    return new UserError('forbidden', `Civitai has ${what} ${cause} (HTTP 403).${day ? '' : said}`);
  }
  if (status === 404) {
    const causes =
      'It may be unpublished, removed, hidden as showing a real person, or shown only on another of its domains';
    return new UserError('not_found', `Civitai did not find ${what}. ${causes}.`);
  }
  if (status === 410) return archivedError(what);
  return new UserError('unavailable', `Civitai refused ${what} (HTTP ${status}).${said}`);
}

export function archivedError(what: string): UserError {
  return new UserError('not_found', `Civitai has archived ${what}, so it can no longer be downloaded.`);
}
