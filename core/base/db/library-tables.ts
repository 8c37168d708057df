/** The parsed content of a library file, with what `stat` said when it was read. */
export interface LibraryFilesTable {
  /** Relative to the library folder, with forward slashes. */
  path: string;
  mtime_ms: number;
  ctime_ms: number;
  size: number;
  /** JSON: an entry's object, or a wildcard's list of choices. */
  content: string;
}

export interface LibraryTables {
  library_files: LibraryFilesTable;
}
