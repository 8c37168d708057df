import { readFileSync } from 'node:fs';
import { packagePath } from '../../base/common/package-path.js';
import type { Translation } from '../../base/i18n/phrasebook.js';

/** The files in `data/locales`. One without a region serves every region. */
export const SHIPPED_LOCALES = ['de', 'es', 'fr', 'ja', 'ko', 'pt-BR', 'ru', 'zh-CN', 'zh-TW'] as const;

export function readShipped(locale: string): Translation | undefined {
  const name = SHIPPED_LOCALES.find((each) => `${locale}-`.toLowerCase().startsWith(`${each.toLowerCase()}-`));
  if (!name) return undefined;
  const { commands, ...phrases } = JSON.parse(readFileSync(packagePath('data', 'locales', `${name}.json`), 'utf8'));
  return { phrases, commands: new Map(Object.entries(commands)) };
}
