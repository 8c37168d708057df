import type { Sentence } from '../../base/i18n/phrases.js';
import { inEnglish } from '../../base/i18n/phrases.js';
import type { CustomWorkflow } from '../../comfy/workflows/bind.js';
import { isMoving } from '../../comfy/workflows/output.js';
import type { PictureRole } from '../../comfy/workflows/workflow.js';
import type { Kind } from '../../library/entries/kinds.js';
import type { CycleStep } from './lora-pool.js';

export type { CustomWorkflow };

/** Raise it, and add a step in `read-plan.ts`, when a stored plan no longer fits `RenderPlan`. */
export const PLAN_VERSION = 2;

export interface PlannedLora {
  /** Relative to ComfyUI's LoRA root, with forward slashes. */
  name: string;
  weight: number;
  /** For the text encoder, where it differs. */
  clipWeight?: number;
}

/** What the content rules hold against an entry for good, whatever its words say today. */
export const MARKS = ['minor', 'youthful', 'real-person', 'upload'] as const;
export type Mark = (typeof MARKS)[number];

/** What a picture hands down to those that are made from it. */
export const INHERITED = [...MARKS, 'adult', 'suggestive', 'body'] as const;
export type Inherited = (typeof INHERITED)[number];

/** The ways to get on from a picture, besides varying and enlarging it. */
export const STEPS = ['change', 'extend', 'animate', 'cutout', 'pose', 'expressions'] as const;
export type Step = (typeof STEPS)[number];

/** The pixels to add on each side of a picture, and the size that it then has. */
export type Margins = Record<'left' | 'top' | 'right' | 'bottom' | 'width' | 'height', number>;

/** A library entry that went into a plan, with what the content rules need to know of it. */
export interface PlannedEntry {
  kind: Kind;
  id: string;
  slug: string;
  name: string;
  adult: boolean;
  minor: boolean;
  /** Set once the entry has been deleted, so that a later one with its id does not get its images. */
  trashId?: string;
  marks?: Mark[];
  /** It is in the picture that this one was made from, and added nothing to the prompt. */
  isInherited?: boolean;
}

/** One of several characters. */
export interface PlannedSubject {
  id: string;
  outfit?: string;
  /** For a model that reads tags: their own strip of the picture, and those of the plan's LoRAs that act only there. */
  region?: { positive: string; face: string; hand: string; loras: string[] };
}

/** A picture that goes into a plan. Files are named as in the image store. */
export interface PlanPicture {
  role: PictureRole;
  file: string;
  /** From 0, which keeps the picture, to 1, which ignores it. */
  strength: number;
  /** White where the picture is to be redrawn. */
  mask?: string;
  /** Enlarge the picture to the plan's size instead of redrawing it. */
  upscale?: boolean;
  /** It began as somebody's own picture, however many steps ago. */
  uploaded: boolean;
  /** What held against the pictures that it descends from. */
  signs?: Inherited[];
  margins?: Margins;
  /** The id of the character whose portrait it is. Such a picture comes with the selection. */
  portraitOf?: string;
  /** The size at which it was drawn, before any upscales. */
  drawnAt?: { width: number; height: number };
}

/** One image, with every random choice made. Plain JSON: it can be stored and rendered again without the library. */
export interface RenderPlan {
  version: typeof PLAN_VERSION;
  positive: string;
  negative: string;
  /** Prompts of the face and hand passes. Empty means no such pass. */
  face: string;
  hand: string;
  /** Set when the prompts are sentences. No model gets the tags that they were made from, but the content rules read them. */
  prose?: { asTags: string };
  /** From left to right, when there are several. `positive` then describes them all, for a graph without regions. */
  subjects?: PlannedSubject[];
  loras: PlannedLora[];
  /** Entries' LoRAs that the model cannot load. Whom they depict still counts for the content rules. */
  leftOut?: { loras: string[]; triggers: string };
  /** Which of them a cycler gave. */
  cycled?: CycleStep[];
  /** With forward slashes. Null when nothing chose one and no server's models are known, or a workflow takes none. */
  checkpoint: string | null;
  /** Decimal, because seeds go up to 2^64-1. */
  seed: string;
  width: number;
  height: number;
  /** A size far below the model's own is drawn with about this many pixels, and scaled down. */
  samplePixels?: number;
  steps: number;
  cfg: number;
  sampler: string;
  scheduler: string;
  /** Null for the checkpoint's own. */
  vae: string | null;
  /** Positive, as people say it: 2 stops at layer -2. Null leaves the model's own. */
  clipSkip: number | null;
  vPrediction: boolean;
  /** For a bare diffusion model: one or two files, and the loader's `type`, such as `sdxl` or `flux`. */
  textEncoders: { files: string[]; type: string } | null;
  /** The name of a custom workflow, or null for the built-in graph. */
  workflow: string | null;
  customWorkflow?: CustomWorkflow;
  /** The first is the main one: only its strength, mask and upscale count. */
  pictures: PlanPicture[];
  step?: Step;
  /** Its label in a set of expressions. */
  expression?: string;
  /** For the built-in graph, to follow the outlines of the `control` picture with. */
  controlNet?: string;
  entries: PlannedEntry[];
  warnings: Sentence[];
}

export function isClip({ customWorkflow: workflow }: RenderPlan): boolean {
  return workflow !== undefined && isMoving(workflow.graph, workflow.bindings.output);
}

/** A set of expressions is ordered, counted against the waiting limit and shown as one. */
export function isSet(plans: readonly RenderPlan[]): boolean {
  return plans.length > 1 && plans.every(({ expression }) => expression);
}

/** Those that were handed in with the order, and that its selection would not bring back. */
export function givenPictures({ pictures }: RenderPlan): PlanPicture[] {
  return pictures.filter(({ portraitOf }) => !portraitOf);
}

/** A plan as HTTP, the CLI and downloads give it. */
export type ShownPlan = Omit<RenderPlan, 'warnings'> & { warnings: string[]; source?: Omit<PlanPicture, 'role'> };

export function shownPlan(plan: RenderPlan): ShownPlan {
  const shown = { ...plan, warnings: plan.warnings.map(inEnglish) };
  if (!plan.pictures[0]) return shown;
  // Outside programs know the first picture as `source`.
  const { role: _, ...source } = plan.pictures[0];
  return { ...shown, source };
}
