import type { GalleryTables } from './gallery-tables.js';
import type { JobTables } from './job-tables.js';
import type { LibraryTables } from './library-tables.js';
import type { PreferenceTables } from './preference-tables.js';
import type { StudioTables } from './studio-tables.js';

export type Tables = GalleryTables & JobTables & LibraryTables & PreferenceTables & StudioTables;
