import { type Actor, assertOperator } from '../access/actor.js';
import { type CoverFilesOptions, type CoverOrigin, createCoverFiles, type EntryKey } from './cover-files.js';

export interface CoverMaker {
  setFromBytes(actor: Actor, entry: EntryKey, bytes: Buffer, origin?: Pick<CoverOrigin, 'isAdult'>): Promise<void>;
}

export async function openCoverMaker(options: CoverFilesOptions): Promise<CoverMaker> {
  const files = createCoverFiles(options);
  return {
    async setFromBytes(actor, entry, bytes, origin): Promise<void> {
      assertOperator(actor);
      await files.put(entry, bytes, origin);
    },
  };
}
