import { z } from 'zod';
import type { Graph } from '../client/graph.js';
import { prunedTo } from './links.js';
import { findOutput, withNamedOutput } from './output.js';
import { findPictures, statedPictures, withoutSamples } from './pictures.js';
import { hasPlaceholder, withOwnPlaceholders } from './placeholders.js';
import { assertUsable, purposeOf } from './purpose.js';
import { simplify } from './simplify.js';
import { addSparePictures } from './spare-pictures.js';
import { surveyGraph } from './survey.js';
import { PICTURE_ROLES, PURPOSES, type Workflow, WorkflowError } from './workflow.js';

const statementSchema = z.strictObject({
  purpose: z.enum(PURPOSES).optional(),
  pictures: z
    .array(
      z.strictObject({
        node: z.union([z.string(), z.int().transform(String)]),
        role: z.enum([...PICTURE_ROLES, 'mask']).optional(),
        required: z.boolean().optional(),
      }),
    )
    .optional(),
});

/** What a file says about itself. It wins over what its graph suggests. */
export type Statement = z.infer<typeof statementSchema>;

export interface WorkflowHints extends Statement {
  /** Of a template, from the server's index. */
  tags?: readonly string[];
  /** The pictures, clips and sounds that it loads are the operator's choice, not samples, so it may run with them. */
  ownFiles?: boolean;
}

/** Reads `_troupe` from a file in the API format, or `extra.troupe` from one in the editor's. */
export function statementIn(file: Record<string, unknown>): Statement {
  const extra = file.extra as { troupe?: unknown } | null | undefined;
  const parsed = statementSchema.safeParse(file._troupe ?? extra?.troupe ?? {});
  if (parsed.success) return parsed.data;
  const [issue] = parsed.error.issues;
  const place = ['_troupe' in file ? '_troupe' : 'extra.troupe', ...(issue?.path ?? [])].join('.');
  const example = '{"purpose": "edit", "pictures": [{"node": "12", "role": "reference", "required": true}]}';
  throw new WorkflowError(`"${place}" cannot be read: ${issue?.message}. Write it like ${example}.`);
}

/** Works out what a graph is for and what it takes, and cuts it down to that. Throws `WorkflowError`. */
export function prepareWorkflow(original: Graph, hints: WorkflowHints = {}): Workflow {
  const whole = withOwnPlaceholders(original);
  simplify(whole);
  const output = findOutput(whole);
  const isTrusted = hints.ownFiles === true || hints.purpose !== undefined;
  if (!isTrusted) assertUsable(whole, output);
  if (output === undefined) {
    throw new WorkflowError('The workflow has no image output. Connect a Save Image node, and export it again.');
  }

  const graph = prunedTo(withNamedOutput(whole, output), output);
  const takesPrompt = hasPlaceholder(graph, 'POSITIVE_PROMPT') || surveyGraph(graph, output).positive.length > 0;
  // A file that says it works on a picture must be given one.
  const keepsOwn = hints.ownFiles === true && ['draw', 'video', undefined].includes(hints.purpose);
  const pictures = hints.pictures
    ? statedPictures(graph, output, hints.pictures)
    : findPictures(graph, output, keepsOwn, hints.tags);
  const found = { graph, output, pictures, takesPrompt };
  const purpose = hints.purpose ?? purposeOf(found, hints.tags);
  const spare = hints.pictures ? [] : addSparePictures(graph, pictures);
  const all = [...pictures, ...spare];
  return { ...found, graph: prunedTo(withoutSamples(graph, all), output), purpose, pictures: all };
}
