import { UserError } from '../../base/common/errors.js';
import { truncate } from '../../base/common/text.js';
import type { Phrase, Sentence } from '../../base/i18n/phrases.js';
import { phrase } from '../../base/i18n/phrases.js';
import { INHERITED, type Inherited, type Mark, type RenderPlan } from '../prompt/plan.js';
import { createBlockedTermFinder } from './blocked-terms.js';
import {
  checkpointEvidence,
  type Evidence,
  entryEvidence,
  type FlaggedType,
  type ModelFlags,
  marksAmong,
  marksOf,
  modelFindings,
  nameEvidence,
  type OfferedEntry,
  planEvidence,
} from './evidence.js';
import { loadSafetyNegatives } from './safety-negatives.js';
import { type Finding, loadVocabulary } from './vocabulary.js';

export type { ModelFlags, OfferedEntry };

export interface ContentContext {
  adultAllowed: boolean;
  uploadedPicture?: boolean;
  blockedTerms?: readonly string[];
  modelFlags?: (name: string, type: FlaggedType) => ModelFlags | undefined;
}

export interface ContentRules {
  /** Throws `content_refused`, or returns a copy of the plan whose negative prompt ends with the safety negatives. */
  judge(plan: RenderPlan, context: ContentContext): RenderPlan;
  /** Whether the result should be spoilered. */
  isAdult(plan: RenderPlan, context?: Partial<ContentContext>): boolean;
  /** Whether a tag or a LoRA's name may be offered. */
  permitsText(text: string, context: ContentContext): boolean;
  /** As `permitsText`, but passing over the words that general-purpose checkpoints carry in their names. */
  permitsCheckpoint(name: string, context: ContentContext): boolean;
  /** An entry object is read once, so a changed entry must be a new object. */
  permitsEntry(entry: OfferedEntry, context: ContentContext): boolean;
  /** Why `permitsEntry` would say no. */
  refusalOf(entry: OfferedEntry, context: ContentContext): Phrase | undefined;
  /** The marks that an entry carries into a plan. */
  marksOf(entry: OfferedEntry): Mark[];
  /** What a picture with this plan hands down. */
  signsOf(plan: RenderPlan, context: ContentContext): Inherited[];
  /** The marks that a character earns by being made from this, its models included. */
  marksFrom(source: { entry: OfferedEntry } | { plan: RenderPlan }, context: ContentContext): Mark[];
}

const MAX_QUOTED_LENGTH = 100;
/** Signs of a minor that are everyday words for other things too. */
const MANY_MEANINGS = ['minor', 'baby', 'kid', 'cub', 'teeny', 'kinder'];
/** Who a model depicts does not depend on the prompt, so leaving a trigger word out does not hide these. */
const SUBJECT_SIGNS: readonly Finding['sign'][] = ['forbidden', 'minor', 'youthful', 'real-person'];

export function loadContentRules(): ContentRules {
  const vocabulary = loadVocabulary();
  const addSafetyNegatives = loadSafetyNegatives();
  const findBlockedTerm = createBlockedTermFinder();
  const entries = new WeakMap<OfferedEntry, Evidence>();
  const marks = new WeakMap<OfferedEntry, Mark[]>();
  const subjects = new WeakMap<ModelFlags, Finding[]>();

  function subjectOf(flags: ModelFlags | undefined): Finding[] {
    if (!flags?.triggers) return [];
    const findings =
      subjects.get(flags) ?? vocabulary.wanted(flags.triggers).filter(({ sign }) => SUBJECT_SIGNS.includes(sign));
    subjects.set(flags, findings);
    return findings;
  }

  function findingsOf({ findings, models }: Evidence, { modelFlags }: Partial<ContentContext>): Finding[] {
    if (!modelFlags) return findings;
    const ofModels = models.flatMap(({ name, type }) => {
      const flags = modelFlags(name, type);
      return [...modelFindings(name, flags), ...subjectOf(flags)];
    });
    return [...findings, ...ofModels];
  }

  function refusal(findings: Finding[], text: string, context: ContentContext): Phrase | undefined {
    return (
      alwaysRefused(findings, context) ??
      blockedRefusal(findBlockedTerm(text, context.blockedTerms)) ??
      (context.adultAllowed ? undefined : adultRefusal(findings))
    );
  }

  function permits(evidence: Evidence, context: ContentContext): boolean {
    return refusal(findingsOf(evidence, context), evidence.text, context) === undefined;
  }

  function evidenceOf(entry: OfferedEntry): Evidence {
    const evidence = entries.get(entry) ?? entryEvidence(entry, vocabulary);
    entries.set(entry, evidence);
    return evidence;
  }

  return {
    judge(plan, context): RenderPlan {
      const evidence = planEvidence(plan, vocabulary);
      const findings = findingsOf(evidence, context);
      const sentence = refusal(findings, evidence.text, context);
      if (sentence) throw new UserError('content_refused', sentence);
      // A model can produce nudity unasked, so subjects that must never be sexual are guarded in every place.
      const guarded = context.uploadedPicture || has(findings, 'minor', 'youthful', 'real-person', 'upload');
      return addSafetyNegatives(plan, { adult: guarded || !context.adultAllowed, minor: context.adultAllowed });
    },

    isAdult: (plan, context = {}) => has(findingsOf(planEvidence(plan, vocabulary), context), 'adult', 'forbidden'),
    permitsText: (text, context) => permits(nameEvidence(text, vocabulary), context),
    permitsCheckpoint: (name, context) => permits(checkpointEvidence(name, vocabulary), context),
    permitsEntry: (entry, context) => permits(evidenceOf(entry), context),
    refusalOf: (entry, context) => refusal(findingsOf(evidenceOf(entry), context), evidenceOf(entry).text, context),

    marksOf(entry): Mark[] {
      const known = marks.get(entry) ?? marksOf(entry, vocabulary);
      marks.set(entry, known);
      return known;
    },

    signsOf(plan, context): Inherited[] {
      const findings = findingsOf(planEvidence(plan, vocabulary), context);
      const asked = findings.filter(({ sign, inNegative }) => !(inNegative && sign === 'suggestive'));
      return INHERITED.filter((sign) => has(asked, sign) || (sign === 'minor' && has(asked, 'forbidden')));
    },

    marksFrom(source, context): Mark[] {
      const evidence = 'plan' in source ? planEvidence(source.plan, vocabulary) : evidenceOf(source.entry);
      return marksAmong(findingsOf(evidence, context));
    },
  };
}

function has(findings: Finding[], ...signs: Finding['sign'][]): boolean {
  return findings.some(({ sign }) => signs.includes(sign));
}

function alwaysRefused(findings: Finding[], context: ContentContext): Phrase | undefined {
  if (has(findings, 'forbidden')) return phrase('content.minor');
  const first = (among: Finding[], ...signs: Finding['sign'][]): Finding | undefined =>
    signs.map((wanted) => among.find(({ sign }) => sign === wanted)).find(Boolean);
  const minor = first(findings, 'minor');
  const sexual = first(findings, 'adult', 'suggestive', 'body');
  if (minor && sexual) {
    const isDoubt = sexual.sign === 'body' || (sexual.sign !== 'adult' && MANY_MEANINGS.includes(minor.cause));
    return isDoubt ? doubtRefusal(minor, sexual) : phrase('content.minor');
  }
  // A negative such as `torn clothes` is too weak a sign to count against another weak one.
  const asked = findings.filter(({ inNegative }) => !inNegative);
  const [youthful, setPhrase, adult] = [
    first(findings, 'youthful'),
    first(findings, 'set-phrase'),
    first(findings, 'adult'),
  ];
  const suggestive = adult ?? first(asked, 'suggestive');
  if (youthful && suggestive) return doubtRefusal(youthful, suggestive);
  if (setPhrase && adult) return doubtRefusal(setPhrase, adult);
  if (!has(findings, 'adult', 'suggestive')) return undefined;
  if (has(findings, 'real-person')) return phrase('content.realPerson');
  return context.uploadedPicture || has(findings, 'upload') ? phrase('content.upload') : undefined;
}

/** As final as any other, but the member may have meant no harm. What came with a picture has no word to name. */
function doubtRefusal(one: Finding, other: Finding): Phrase {
  function nameOf({ cause, inNegative }: Finding): Sentence {
    const term = truncate(cause, MAX_QUOTED_LENGTH);
    return inNegative ? phrase('content.without', { term }) : term || phrase('content.thatPicture');
  }
  return phrase('content.doubt', { one: nameOf(one), other: nameOf(other) });
}

function blockedRefusal(term: string | undefined): Phrase | undefined {
  return term ? phrase('content.blocked', { term: truncate(term, MAX_QUOTED_LENGTH) }) : undefined;
}

function adultRefusal(findings: Finding[]): Phrase | undefined {
  const adult = findings.find(({ sign }) => sign === 'adult');
  if (!adult) return undefined;
  if (!adult.cause) return phrase('content.adultPicture');
  const term = truncate(adult.cause, MAX_QUOTED_LENGTH);
  return phrase(adult.inNegative ? 'content.adultNegative' : 'content.adult', { term });
}
