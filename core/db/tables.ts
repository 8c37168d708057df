import type { JobTables } from './job-tables.js';
import type { LibraryTables } from './library-tables.js';

export type Tables = LibraryTables & JobTables;
