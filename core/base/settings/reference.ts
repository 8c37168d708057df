import { z } from 'zod';
import { settingsSchema } from './schema.js';

export interface SettingReference {
  name: string;
  meaning: string;
  /** As one would type it. Empty when there is none. */
  byDefault: string;
}

export function describeSettings(): SettingReference[] {
  return Object.entries(settingsSchema.shape).map(([name, schema]) => ({
    name,
    meaning: schema.description ?? '',
    byDefault: schema instanceof z.ZodPrefault ? String(schema.def.defaultValue) : '',
  }));
}
