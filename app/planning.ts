import { createAdmission } from '../core/planning/guilds/admission.js';
import { openGuilds } from '../core/planning/guilds/guilds.js';
import { type ContentRules, loadContentRules } from '../core/planning/policy/content-rules.js';
import { createTags } from '../core/planning/tags/tags.js';
import type { Services } from '../core/services.js';
import type { BaseArea } from './base.js';

export type PlanningArea = Pick<Services, 'guilds' | 'tags' | 'admission'> & { rules: ContentRules };

export async function openPlanningArea({ settings, db, audit, background, log }: BaseArea): Promise<PlanningArea> {
  const rules = loadContentRules();
  const guilds = await openGuilds({ db, audit });
  const tags = createTags({ settings, rules, guilds, background, log });
  const admission = createAdmission({ db, guilds, audit, settings });
  return { rules, guilds, tags, admission };
}
