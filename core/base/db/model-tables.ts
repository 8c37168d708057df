/** A JSON document about one model. */
interface ModelDocument {
  id: string;
  data: string;
}

export interface ModelTables {
  /** What scans found. */
  model_files: ModelDocument;
  /** Other names that links give to folders and files, by type of model. */
  model_links: ModelDocument;
  /** Sidecar keys and previews that could not be put beside the model. */
  model_sidecars: ModelDocument;
  /** What a server told about a model that is in no root. */
  model_headers: ModelDocument;
  model_usage: ModelDocument;
}
