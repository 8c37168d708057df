import { createSuggestions } from '../core/members/autocomplete/suggestions.js';
import { Characters } from '../core/members/characters/characters.js';
import { Sharing } from '../core/members/characters/sharing.js';
import { createModeration } from '../core/members/moderation/moderation.js';
import { createMemberOrders } from '../core/members/orders/member-orders.js';
import { PersonalPresets } from '../core/members/preferences/personal-presets.js';
import { createPreferences } from '../core/members/preferences/preferences.js';
import { createPrivacy } from '../core/members/privacy/privacy.js';
import { Contests } from '../core/members/schedules/contests.js';
import { Schedules } from '../core/members/schedules/schedules.js';
import { createStudio } from '../core/members/studio/studio.js';
import { createGuildEditor } from '../core/planning/guilds/guild-editor.js';
import type { Services } from '../core/services.js';
import type { BaseArea } from './base.js';
import type { CurationArea } from './curation.js';
import type { LibraryArea } from './library.js';
import type { PlanningArea } from './planning.js';
import type { QueueArea } from './queue.js';
import type { RenderingArea } from './rendering.js';

export type MembersArea = Pick<
  Services,
  | 'suggestions'
  | 'preferences'
  | 'memberOrders'
  | 'studio'
  | 'schedules'
  | 'contests'
  | 'moderation'
  | 'privacy'
  | 'guildEditor'
  | 'characters'
  | 'sharing'
>;

interface Areas {
  base: BaseArea;
  library: LibraryArea;
  planning: PlanningArea;
  queue: QueueArea;
  rendering: RenderingArea;
  curation: CurationArea;
}

export function createMembersArea(areas: Areas): MembersArea {
  const { settings, home, db, audit, background, cleanup, clock, log } = areas.base;
  const { library, characterStore: store } = areas.library;
  const { guilds, admission } = areas.planning;
  const { broker, queue, images } = areas.queue;
  const { records, planner, generation, gallery, favourites, audiences } = areas.rendering;
  const { editor, authoring, coverMaker } = areas.curation;
  const suggestions = createSuggestions(planner, db, admission);
  const preferences = createPreferences({ db, planner });
  const memberOrders = createMemberOrders({
    preferences,
    planner,
    presets: new PersonalPresets(db),
    enhance: authoring.enhance,
  });
  const studio = createStudio({
    db,
    library,
    planner,
    generation,
    queue,
    records,
    preferences,
    suggestions,
    editor,
    log,
  });
  cleanup.add(() => studio.close());
  const schedules = new Schedules({
    db,
    planner,
    guilds,
    generation,
    queue,
    records,
    broker,
    favourites,
    audiences,
    audit,
    background,
    clock,
    log,
  });
  const moderation = createModeration({ db, queue, gallery, records, audit, background, clock, log });
  const withdrawPost = moderation.withdrawEntry;
  const contests = new Contests({ db, planner, audiences, gallery, favourites, schedules, audit, withdrawPost });
  const privacy = createPrivacy({
    settings,
    home,
    db,
    queue,
    records,
    gallery,
    guilds,
    moderation,
    characters: store,
    audit,
    background,
    clock,
    log,
  });
  const guildEditor = createGuildEditor({ guilds, planner, schedules });
  const characters = new Characters({ db, store, guilds, planner, coverMaker, readLooks: authoring.readLooks });
  const sharing = new Sharing({ store, characters, guilds, planner, editor, coverMaker, images, audit });
  return {
    characters,
    sharing,
    suggestions,
    preferences,
    memberOrders,
    studio,
    schedules,
    contests,
    moderation,
    privacy,
    guildEditor,
  };
}
