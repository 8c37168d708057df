export const tags = {
  'tags.noIndex':
    'There is no tag index yet. Whoever runs Troupe can make one with "troupe tags sync" or "troupe tags import FILE".',
  'tags.badIndex':
    'The tag index cannot be read ({reason}). Make it again with "troupe tags sync" or "troupe tags import FILE".',
  'tags.noDatabase':
    'DANBOORU_TAGS_DB names a missing or empty file. Correct it, or remove it and run "troupe tags sync" or "troupe tags import FILE".',
  'tags.badDatabase': 'The file that DANBOORU_TAGS_DB names cannot be read ({reason}). Set it to a tag database.',
} as const;
