export interface ModelTables {
  models_unset: object;
}
