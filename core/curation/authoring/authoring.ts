import { Drafts, type DraftsOptions } from './drafts.js';
import { createEnhancer, type Enhance, type EnhancerOptions } from './enhancer.js';
import { createJudge, type Judge, type JudgeOptions } from './judge.js';
import { createLlm, type LlmSettings } from './llm.js';
import { createLooksReader, type ReadLooks } from './looks-reader.js';
import { type CreateMissing, defineCreateMissing } from './missing-entries.js';
import { createWriter } from './writer.js';

export type AuthoringOptions = JudgeOptions &
  Omit<DraftsOptions & EnhancerOptions, 'llm' | 'judge' | 'writer'> & {
    settings: LlmSettings;
  };

/** Everything that an LLM does for Troupe. */
export interface Authoring {
  hasLlm: boolean;
  drafts: Drafts;
  judge: Judge;
  createMissing: CreateMissing;
  enhance: Enhance;
  readLooks: ReadLooks;
}

export function createAuthoring(options: AuthoringOptions): Authoring {
  const llm = createLlm(options.settings);
  const parts = { ...options, judge: createJudge(options) };
  const writer = llm && createWriter({ ...parts, llm });
  return {
    hasLlm: llm !== undefined,
    judge: parts.judge,
    drafts: new Drafts({ ...parts, writer }),
    createMissing: defineCreateMissing({ ...parts, writer }),
    readLooks: createLooksReader({ ...options, llm }),
    enhance: createEnhancer({ ...parts, llm }),
  };
}
