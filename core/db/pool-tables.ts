export interface PoolTables {
  pools_unset: object;
}
