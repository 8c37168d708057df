import { UserError } from '../../base/common/errors.js';
import { parseInput } from '../../base/common/parse-input.js';
import type { Settings } from '../../base/settings/schema.js';
import { type ContentRules, loadContentRules } from '../policy/content-rules.js';
import { Connection, type TagPlaces } from './connection.js';
import { Finder } from './finder.js';
import { type Permits, searchSchema, suggestSchema, type Tag, type TagLookup, validateSchema } from './shapes.js';

export type { Tag, TagLookup } from './shapes.js';

export type TagSettings = TagPlaces & Partial<Pick<Settings, 'TROUPE_ALLOW_ADULT'>>;

/** Offers the tags that the operator may see. Without an index, each question throws a `UserError` that says how to get one. */
export interface TagIndex extends TagLookup {
  /** The same index, offering only what `permits` lets through. */
  offering(permits: Permits): TagLookup;
  close(): void;
}

/** Needs no server and no lock on the home, and touches no file before the first question. */
export function openTagIndex(settings: TagSettings): TagIndex {
  const connection = new Connection(settings);
  let rules: ContentRules | undefined;

  function isAvailable(): boolean {
    try {
      return connection.use(() => true);
    } catch (error) {
      if (error instanceof UserError) return false;
      throw error;
    }
  }

  function offering(permits: Permits): TagLookup {
    const ask = <T>(question: (finder: Finder) => T): T =>
      connection.use((queries) => question(new Finder(queries, permits)));
    return {
      isAvailable,
      search(input): Tag[] {
        const { query, ...wanted } = parseInput(searchSchema, input);
        return ask((finder) => finder.search(query, wanted));
      },
      suggest(input): Tag[] {
        const { partial, ...wanted } = parseInput(suggestSchema, input);
        return ask((finder) => finder.suggest(partial, wanted));
      },
      validate: (tags) => ask((finder) => finder.validate(parseInput(validateSchema, { tags }).tags)),
    };
  }

  function permitsOperator(name: string): boolean {
    rules ??= loadContentRules();
    return rules.permitsText(name, { adultAllowed: settings.TROUPE_ALLOW_ADULT ?? false });
  }

  return { ...offering(permitsOperator), offering, close: () => connection.close() };
}
