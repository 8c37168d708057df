import { UserError } from '../common/errors.js';
import { truncate } from '../common/text.js';

const MAX_LENGTH = 1024;
const ALIASED_ON_WINDOWS = /[<>:"|?*]|[. ]$|^(?:con|prn|aux|nul|com\d|lpt\d)(?:\.|$)/i;

/** Whether a name, with `/` between its parts, can only mean a plain file inside the folder that it is unpacked to. */
export function isSafeName(name: string, platform: NodeJS.Platform = process.platform): boolean {
  if (name.length > MAX_LENGTH || /[\\\0]|^[a-z]:/i.test(name)) return false;
  return name
    .split('/')
    .every((part) => !['', '.', '..'].includes(part) && !(platform === 'win32' && ALIASED_ON_WINDOWS.test(part)));
}

export function assertSafeName(name: string): void {
  if (isSafeName(name)) return;
  throw new UserError('invalid_request', `An archive cannot hold a file named ${quoted(name)}. Rename that file.`);
}

export function quoted(name: string): string {
  return JSON.stringify(truncate(name, 200));
}
