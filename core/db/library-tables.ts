export interface LibraryTables {
  library_files: { path: string };
}
