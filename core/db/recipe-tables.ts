export interface RecipeTables {
  recipes_unset: object;
}
