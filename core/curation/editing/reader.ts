import { type Actor, assertOperator } from '../../base/access/actor.js';
import type { Page } from '../../base/common/page.js';
import type { Database } from '../../base/db/database.js';
import type { Catalogue } from '../../library/entries/catalogue.js';
import { decodeFile } from '../../library/entries/decode-file.js';
import type { Entry } from '../../library/entries/entry.js';
import { plainJson } from '../../library/entries/json-text.js';
import type { Kind } from '../../library/entries/kinds.js';
import type { Library } from '../../library/entries/library.js';
import { entrySubject } from '../../library/renames/move.js';
import type { Mention, Renames } from '../../library/renames/renames.js';
import { Changeset, type Opened } from './changeset.js';
import { refuseSystemError } from './disk.js';
import { described, type Listed, type ListQuery, listEntries } from './listing.js';
import { type Referrer, referrersOf } from './referrers.js';
import { etagOf, isCardFile } from './stored.js';

export interface Stored {
  entry: Entry;
  /** The file's JSON without its comments. Unlike `entry.data`, it has every key in its place and every digit. */
  json: string;
  etag: string;
}

export interface Reader {
  /** With every entry, adult or not, and the problems. */
  catalogue(actor: Actor): Catalogue;
  rescan(actor: Actor): Promise<Catalogue>;
  list(actor: Actor, kind: Kind, query: ListQuery): Promise<Page<Listed> & { total: number }>;
  /** As a list would show it. */
  describe(actor: Actor, entry: Entry): Promise<Listed>;
  /** From the disk, so a hand edit shows at once. */
  read(actor: Actor, kind: Kind, slug: string): Stored;
  referrers(actor: Actor, kind: Kind, slug: string): Referrer[];
  /** What names the entry outside the library. */
  holders(actor: Actor, kind: Kind, slug: string): Promise<Mention[]>;
}

export interface ReaderOptions {
  library: Library;
  db: Database;
  renames: Renames;
}

export function createReader({ library, db, renames }: ReaderOptions): Reader {
  function catalogue(actor: Actor): Catalogue {
    assertOperator(actor);
    return library.current();
  }

  function open(actor: Actor, kind: Kind, slug: string): Opened {
    try {
      return new Changeset(library.folder, catalogue(actor)).open(kind, slug);
    } catch (error) {
      return refuseSystemError(error);
    }
  }

  return {
    catalogue,
    async rescan(actor): Promise<Catalogue> {
      assertOperator(actor);
      return library.rescan();
    },
    list: async (actor, kind, query) => listEntries(db, kind, catalogue(actor).list(kind), query),
    async describe(actor, entry): Promise<Listed> {
      assertOperator(actor);
      return (await described(db, entry.kind, [entry]))[0] as Listed;
    },
    read(actor, kind, slug): Stored {
      const { entry, bytes } = open(actor, kind, slug);
      const json =
        entry.kind === 'character' && isCardFile(bytes)
          ? JSON.stringify(entry.data, null, 2)
          : plainJson(decodeFile(bytes));
      return { entry, json, etag: etagOf(bytes) };
    },
    referrers: (actor, kind, slug) => referrersOf(library.current(), open(actor, kind, slug).entry),
    holders: async (actor, kind, slug) =>
      renames.mentions(entrySubject(library.current(), open(actor, kind, slug).entry)),
  };
}
