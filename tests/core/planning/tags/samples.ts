import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { importTags } from '../../../../core/planning/tags/import-tags.js';
import { scratchFolder } from '../../../rig/scratch.js';

export const DANBOORU_LIST = 'tags/danbooru_2025-05-01_pt25-ia-dd.csv';

/** The counts are made up. */
export const TAG_LIST = String.raw`long_hair,0,9000,"/lh,longhair"
looking_at_viewer,0,8000,
highres,5,7500,high_resolution
smile,0,7000,"smiling,grin"
blue_hair,0,6000,
cat_ears,0,5000,kitty_ears
nude,0,4500,
hatsune_miku,4,4000,
:d,0,3500,
dress,0,3600,
grin,0,3000,
very_long_hair,0,2500,
hair_between_eyes,0,2400,
cat,0,2000,
red_coat,0,1500,
boat,0,1400,
^_^,0,1200,
d.va_(overwatch),4,1100,
jack-o'-lantern,0,1000,
black_and_white_kite,0,900,
\m/,0,800,
16:9,5,700,
2001,0,600,
"""harbour""_sign",0,500,
selene,4,400,
mikuri_lantern,1,300,
catalogue_of_winds,3,200,
`;

export const names = (tags) => tags.map(({ name }) => name);

/** Settings for a new home, with `files` imported. */
export function homeWith(files = { 'tags.csv': TAG_LIST }, settings = { TROUPE_HOME: scratchFolder() }, options = {}) {
  const folder = scratchFolder(files);
  importTags(
    settings,
    Object.keys(files).map((name) => join(folder, name)),
    options,
  );
  return settings;
}

/** Another program's database of tags. */
export function foreignDatabase(file = join(scratchFolder(), 'tags.db')) {
  const db = new Sqlite(file);
  db.exec(`CREATE TABLE tags (id INTEGER PRIMARY KEY, name TEXT, post_count INTEGER, category INTEGER, is_deprecated INTEGER);
    INSERT INTO tags VALUES (7, 'paper_lantern', 50, 0, 0), (8, 'paper_lamp', 90, 0, 1), (9, 'paper_fox', 70, 4, 0)`);
  db.close();
  return file;
}

/** A seeded way to pick from lists. */
export function randomFrom(seed) {
  let state = seed;
  return (list) => {
    state = (state * 48_271) % 2_147_483_647;
    return list[state % list.length];
  };
}

/** One letter wrong, missing, extra or swapped. */
export function withTypo(name, pick) {
  const at = pick([...name].map((_, place) => place));
  const [head, letter] = [name.slice(0, at), pick('abcdefghijklmnopqrstuvwxyz')];
  const typo = pick([
    head + letter + name.slice(at + 1),
    head + name.slice(at + 1),
    head + letter + name.slice(at),
    head + name.charAt(at + 1) + name[at] + name.slice(at + 2),
  ]);
  return typo === name ? withTypo(name, pick) : typo;
}
