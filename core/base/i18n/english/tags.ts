export const tags = {
  'tags.noIndex':
    'There is no tag index yet. Whoever runs Troupe can make one with "troupe tags sync" or "troupe tags import FILE".',
  'tags.badIndex':
    'The tag index cannot be read ({reason}). Make it again with "troupe tags sync" or "troupe tags import FILE".',
  'tags.noDatabase':
    'DANBOORU_TAGS_DB names a missing or empty file. Correct it, or remove it and run "troupe tags sync" or "troupe tags import FILE".',
  'tags.badDatabase': 'The file that DANBOORU_TAGS_DB names cannot be read ({reason}). Set it to a tag database.',
  'tags.none': 'No tag matches that. Try fewer or shorter words.',
  'tags.line': '{category}, {count} posts',
  'tags.deprecatedLine': '{category}, deprecated',
  'tags.general': 'general',
  'tags.artist': 'artist',
  'tags.copyright': 'series',
  'tags.character': 'character',
  'tags.meta': 'meta',
  'tags.didYouMean': 'Did you mean',
} as const;
