import type { LibraryTables } from './library-tables.js';

export type Tables = LibraryTables;
