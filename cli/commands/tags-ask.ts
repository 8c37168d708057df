import type { Settings } from '../../core/base/settings/schema.js';
import { openTagIndex, type Tag } from '../../core/planning/tags/tag-index.js';
import { SEARCH_TAGS, SUGGEST_TAGS } from '../../core/planning/tags/tools.js';
import { type JsonFlag, report } from '../output.js';

export function search(settings: Settings, words: string[], flags: JsonFlag): void {
  report(flags, SEARCH_TAGS.run(openTagIndex(settings), { ...flags, query: words.join(' ') }), describeTags);
}

export function suggest(settings: Settings, words: string[], flags: JsonFlag): void {
  report(flags, SUGGEST_TAGS.run(openTagIndex(settings), { ...flags, partial: words.join(' ') }), describeTags);
}

export function validate(settings: Settings, given: string[], flags: JsonFlag): void {
  const tags = given.flatMap((text) => text.split(/\s*,\s*/)).filter(Boolean);
  report(flags, openTagIndex(settings).validate(tags), ({ replacements, ...lists }) =>
    Object.entries(lists).flatMap(([verdict, listed]) =>
      listed.map(
        (tag) => `${verdict.padEnd(11)}${tag}${Object.hasOwn(replacements, tag) ? ` -> ${replacements[tag]}` : ''}`,
      ),
    ),
  );
}

function describeTags(tags: Tag[]): string[] {
  if (tags.length === 0) return ['No tag matches.'];
  return tags.map(
    ({ name, post_count, category, is_deprecated }) =>
      `${post_count.toLocaleString('en').padStart(10)}  ${category.padEnd(9)}  ${name}${is_deprecated ? ' (deprecated)' : ''}`,
  );
}
