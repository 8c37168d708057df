export interface PoolTables {
  pools: {
    name: string;
    /** JSON. */
    definition: string;
    /** The LoRA that the cycler gave last. */
    position: string | null;
  };
}
