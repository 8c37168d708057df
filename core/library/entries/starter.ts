import { existsSync } from 'node:fs';
import { cp, rm } from 'node:fs/promises';
import { resolve } from 'node:path';
import { codeOf, messageOf, UserError } from '../../base/common/errors.js';
import { newId } from '../../base/common/ids.js';
import { packagePath } from '../../base/common/package-path.js';
import { renamePatiently } from '../../base/common/patient-rename.js';

export function starterLibraryFolder(): string {
  return packagePath('data', 'library');
}

/** Copies the starter library to `folder` unless that exists, even empty. Resolves to whether it did. */
export async function installStarterLibrary(folder: string): Promise<boolean> {
  if (existsSync(folder)) return false;
  // Copied beside its place first, so that an interrupted start never leaves half a library.
  const partial = `${resolve(folder)}.${newId()}.partial`;
  try {
    await cp(starterLibraryFolder(), partial, { recursive: true });
    await renamePatiently(partial, folder);
    return true;
  } catch (error) {
    if (existsSync(partial)) await rm(partial, { recursive: true, force: true });
    // Another process got there first.
    if (existsSync(folder)) return false;
    throw new UserError(
      'invalid_settings',
      `The library folder ${folder} cannot be created (${codeOf(error) ?? messageOf(error)}). Set TROUPE_LIBRARY to a place that Troupe may write to.`,
      { cause: error },
    );
  }
}
