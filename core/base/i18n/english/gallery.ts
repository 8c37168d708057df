export const gallery = {
  'gallery.title': 'Gallery',
  'gallery.empty': 'There are no images here yet. Make one with /imagine.',
  'gallery.noMatch': 'No image matches. Leave out a filter, or pick names from the suggestions.',
  'gallery.favourites': 'Favourites: {count}',
  'gallery.expired': 'This search is no longer kept. Run /gallery again.',
  'gallery.tooMuch':
    'A search takes at most {characters} characters, {words} words and {terms} entries or models. Shorten it.',
  'gallery.badDate': '"{text}" is not a date. Write a day such as 2026-03-14, or an age such as 12h, 7d or 2w.',
  'gallery.backwards': '"since" must be earlier than "until". Swap them.',
  'gallery.badCursor': 'That cursor is not from this list. Pass the "next" of the page before, or leave it out.',
  'gallery.fileGone': 'The file of that image is missing from the images folder. Restore it, or delete the image.',
  'gallery.noThumbnail': 'That result is not a picture, so it has no thumbnail. Download the file itself.',
} as const;
