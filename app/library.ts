import { openLibrary } from '../core/library/entries/library.js';
import { CharacterStore } from '../core/library/own/character-store.js';
import { loadTranslations } from '../core/library/translations/translations.js';
import { createPhrasebook } from '../core/library/translations/voices.js';
import type { Services } from '../core/services.js';
import type { BaseArea } from './base.js';
import { prepareLibraryFolder } from './library-folder.js';

export type LibraryArea = Pick<Services, 'library' | 'phrasebook'> & { characterStore: CharacterStore };

export async function openLibraryArea({ settings, db, log, cleanup }: BaseArea): Promise<LibraryArea> {
  const library = await openLibrary({ folder: await prepareLibraryFolder(settings), db, log });
  cleanup.add(() => library.close());
  return {
    library,
    characterStore: await CharacterStore.open(db),
    phrasebook: createPhrasebook(await loadTranslations(library.folder, log)),
  };
}
