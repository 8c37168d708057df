import { isDeepStrictEqual } from 'node:util';
import { messageOf } from '../../base/common/errors.js';
import { listOf, textOf } from '../../base/common/loose.js';
import { paced } from '../../base/common/pace.js';
import type { Catalogue } from '../../library/entries/catalogue.js';
import { createEntry, type Entry } from '../../library/entries/entry.js';
import { KIND_NAMES } from '../../library/entries/kinds.js';
import { linksOf } from '../../library/entries/links.js';
import { lookupKey } from '../../library/entries/shelf.js';
import { plainSlug } from '../../library/entries/slugs.js';
import { resolvePlan } from '../../planning/prompt/resolve-plan.js';
import { firstFree } from '../editing/names.js';
import type { Data } from '../editing/stored.js';
import { findEmbedded } from './embedded.js';
import {
  clothesOn,
  createContext,
  flatIn,
  isSameName,
  linkedTo,
  nestedIn,
  usualOutfitOf,
  withAssigned,
  withLinks,
  withOutfitsRenamed,
  withUsualOutfit,
} from './wardrobe-data.js';

const MAX_STEM_LENGTH = 48;
const TRIAL_SEEDS = ['1', '2', '3'];

/** One file's new JSON, and the outfits that must exist before it is written. */
export interface Move {
  entry: Entry;
  data: Data;
  outfits: Entry[];
}

export interface MigrationPlan {
  moves: Move[];
  kept: { file: string; reason: string }[];
}

/** The same library gives the same plan, and a library that is half way through one gives the rest of it. */
export async function planMigration(catalogue: Catalogue): Promise<MigrationPlan> {
  const plan: MigrationPlan = { moves: [], kept: [] };
  const makeOutfit = outfitMaker(catalogue);
  const embedding = catalogue.list('character').filter(({ data }) => flatIn(data) || nestedIn(data).length > 0);
  await paced(embedding, (character) => {
    const move = moveWardrobe(character, catalogue, makeOutfit);
    const reason = differenceAfter(move, catalogue);
    if (reason) plan.kept.push({ file: character.file, reason });
    else plan.moves.push(move);
  });
  for (const look of catalogue.list('look').filter(({ data }) => 'character_id' in data)) {
    plan.moves.push({ entry: look, data: withLinks(look.data, linkedTo(look.data)), outfits: [] });
  }
  return plan;
}

type MakeOutfit = (character: Entry, wardrobe: Data, key?: string) => Entry;

function moveWardrobe(character: Entry, catalogue: Catalogue, makeOutfit: MakeOutfit): Move {
  const nested = new Map(nestedIn(character.data).map(([key, clothes]) => [key, makeOutfit(character, clothes, key)]));
  const garments = flatIn(character.data);
  const flat = garments && makeOutfit(character, garments);
  const outfits = [...(flat ? [flat] : []), ...nested.values()];
  const movedAs = (name: string): Entry | undefined => {
    const key = findEmbedded(character.data, name);
    return key === undefined ? undefined : nested.get(key);
  };

  const { wardrobe: _, ...bare } = character.data;
  // An assigned name can mean a nested outfit and one in the library at once, and the latter stays assigned.
  const assigned = listOf(bare.assigned_outfit_ids).filter((name) => !movedAs(name) || catalogue.find('outfit', name));
  let data: Data = { ...withOutfitsRenamed(bare, (name) => movedAs(name)?.id ?? name), assigned_outfit_ids: assigned };
  // What was worn for want of anything else must now be named.
  const fallback = flat ?? movedAs('default') ?? movedAs([...nested.keys()][0] ?? '');
  const usual = usualOutfitOf(character.data);
  const hasUsual = usual !== '' && clothesOn(character, catalogue, usual)?.chosen;
  if (fallback && !hasUsual && flatIn(fallback.data)) data = withUsualOutfit(data, fallback.id);
  return {
    entry: character,
    data: withAssigned(
      data,
      outfits.map(({ id }) => id),
    ),
    outfits,
  };
}

/** A new id or name must be one that nothing mentions, or it would capture a reference that meant something else. */
function outfitMaker(catalogue: Catalogue): MakeOutfit {
  const mentioned = new Set(
    [
      ...KIND_NAMES.flatMap((kind) => catalogue.list(kind).flatMap(linksOf)).map(({ target }) => target),
      ...catalogue.list('character').flatMap(({ data }) => nestedIn(data).map(([key]) => key)),
      ...catalogue.problems.map(({ file }) => file.replace(/^.*\/|\.json$/gi, '')),
    ].map(lookupKey),
  );
  const given = new Set<string>();
  const isTaken = (name: string): boolean =>
    mentioned.has(lookupKey(name)) || given.has(lookupKey(name)) || catalogue.find('outfit', name) !== undefined;

  return (character, wardrobe, key) => {
    const content = {
      ...(key !== undefined && { short_name: key }),
      moved_from: character.id,
      ...(character.adult && { nsfw: true }),
      ...(character.minor && { minor: true }),
      wardrobe,
    };
    const leftBehind = (id: string): Entry | undefined => {
      const found = catalogue.find('outfit', id);
      const { outfit_id, outfit_name: _, ...rest } = found?.data ?? {};
      return outfit_id === id && !given.has(lookupKey(id)) && isDeepStrictEqual(rest, content) ? found : undefined;
    };
    const label = key?.trim() || 'default';
    const stem = `${character.slug}_${plainSlug('outfit', label.replaceAll(' ', '_')) || 'outfit'}`;
    const id = firstFree(stem.slice(0, MAX_STEM_LENGTH), (other) => isTaken(other) && !leftBehind(other));
    const name = `${character.name} ${label}`;
    const data = { outfit_id: id, outfit_name: isTaken(name) ? id : name, ...content };
    const outfit = leftBehind(id) ?? createEntry('outfit', '', data);
    given.add(lookupKey(id)).add(lookupKey(outfit.name));
    return outfit;
  };
}

/** Tries the move on the prompt builder itself, with and without adult entries, and says what it would change. */
function differenceAfter({ entry, data, outfits }: Move, before: Catalogue): string | undefined {
  const moved = { ...entry, data };
  const after: Catalogue = {
    ...before,
    find(kind, name): Entry | undefined {
      const found = before.find(kind, name);
      if (found === entry) return moved;
      return found ?? outfits.find((outfit) => kind === 'outfit' && isSameName(outfit.id, name));
    },
  };
  const differs = (outfit: string | undefined, seed: string, at: number): boolean => {
    const permitsEntry = ({ adult }: Entry): boolean => at > 0 || entry.adult || !adult;
    const [was, is] = [before, after].map((catalogue) => {
      try {
        const context = { ...createContext(catalogue), permitsEntry };
        const { positive, negative, face, hand, loras } = resolvePlan({ character: entry.id, outfit }, seed, context);
        return [positive, negative, face, hand, loras];
      } catch (error) {
        return messageOf(error);
      }
    });
    return !isDeepStrictEqual(was, is);
  };
  for (const outfit of [undefined, 'default', ...nestedIn(entry.data).map(([key]) => textOf(key))]) {
    if (!TRIAL_SEEDS.some((seed, at) => differs(outfit, seed, at))) continue;
    const asked = outfit ? `the outfit "${outfit}"` : 'no outfit';
    return `Moving the wardrobe would change the prompt when ${asked} is chosen. It goes on working where it is.`;
  }
  return undefined;
}
