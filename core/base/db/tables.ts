import type { CharacterTables } from './character-tables.js';
import type { CommunityTables } from './community-tables.js';
import type { DraftTables } from './draft-tables.js';
import type { GalleryTables } from './gallery-tables.js';
import type { JobTables } from './job-tables.js';
import type { LibraryTables } from './library-tables.js';
import type { ModelTables } from './model-tables.js';
import type { ModerationTables } from './moderation-tables.js';
import type { PoolTables } from './pool-tables.js';
import type { PreferenceTables } from './preference-tables.js';
import type { RecipeTables } from './recipe-tables.js';
import type { ScheduleTables } from './schedule-tables.js';
import type { StudioTables } from './studio-tables.js';
import type { TaskTables } from './task-tables.js';

export type Tables = CharacterTables &
  CommunityTables &
  DraftTables &
  GalleryTables &
  JobTables &
  LibraryTables &
  ModelTables &
  ModerationTables &
  PoolTables &
  PreferenceTables &
  RecipeTables &
  ScheduleTables &
  StudioTables &
  TaskTables;
