import { truncate, wellFormed } from '../../base/common/text.js';
import { phrase } from '../../base/i18n/phrases.js';
import { FRAME_NODE } from './graph.js';
import { RenderError } from './render-error.js';
import {
  type HistoryEntry,
  type Output,
  type OutputFile,
  outputFileSchema,
  type Problem,
  type SubmitReply,
} from './replies.js';

const MAX_PROBLEMS = 3;
const MAX_DETAIL_LENGTH = 200;

/** The folders of an absolute path, Windows or POSIX, up to its last separator. Folder names may hold spaces. */
const FOLDERS_OF_PATH = /(?<![\w.])(?:[A-Za-z]:[\\/]|\\\\|~?\/(?=\S))[^"\n]*[\\/]/g;

/** Flattens ComfyUI's refusal of a graph into one sentence. */
export function explainRefusal({ error, node_errors }: SubmitReply): RenderError {
  const problems = Object.values(node_errors).flatMap((node) =>
    node.errors.map((problem) => describeNodeProblem(node.class_type, problem)),
  );
  if (problems.length === 0) problems.push(describeGraphProblem(error));
  const shown = [...new Set(problems)].slice(0, MAX_PROBLEMS).join('; ');
  return new RenderError('invalid_graph', phrase('render.refused', { detail: shown }), {
    nodes: Object.keys(node_errors),
  });
}

/** The file that a finished prompt made, or the reason that there is none. */
export function outputOf({ status, outputs }: HistoryEntry): Output {
  const events = new Map(status?.messages);
  if (events.has('execution_interrupted')) {
    throw new RenderError('interrupted', phrase('render.interrupted'));
  }
  if (status?.status_str === 'error') throw explainCrash(events.get('execution_error') ?? {});

  // Video nodes file their results under other keys than `images`.
  const filesOf = (areFrames: boolean): OutputFile[] =>
    Object.entries(outputs)
      .filter(([node]) => node.startsWith(FRAME_NODE) === areFrames)
      .flatMap(([, output]) => Object.values(output).flat())
      .flatMap((item) => outputFileSchema.safeParse(item).data ?? []);
  const files = filesOf(false);
  const file = files.findLast(({ type }) => type === 'output') ?? files.findLast(({ type }) => type === 'temp');
  if (!file) throw new RenderError('no_output', phrase('render.noOutput'));
  const frames = filesOf(true);
  return frames.length > 0 ? { ...file, frames } : file;
}

function explainCrash(crash: Record<string, unknown>): RenderError {
  const { node_id = '', node_type = 'a node', exception_type = '', exception_message = '' } = crash;
  // The operator's log gets the whole report through `cause`.
  const options = { cause: new Error(`${exception_type}: ${exception_message}`) };
  if (/OutOfMemory|out of memory|Allocation on device/i.test(options.cause.message)) {
    return new RenderError('out_of_memory', phrase('render.outOfMemory'), options);
  }
  const detail = tidy(exception_message) || tidy(exception_type) || 'no reason given';
  const message = phrase('render.crashed', { node: tidy(node_type), detail });
  return new RenderError('node_error', message, { ...options, nodes: [String(node_id)] });
}

function describeNodeProblem(nodeClass: string, { type, message, details, extra_info }: Problem): string {
  const node = tidy(nodeClass);
  const input = tidy(extra_info.input_name ?? details);
  if (type === 'value_not_in_list') return `${node} has no ${input} "${tidy(extra_info.received_value)}"`;
  if (type === 'required_input_missing') return `${node} lacks its input ${input}`;
  return `${node}: ${tidy(message)}${details ? ` (${tidy(details)})` : ''}`;
}

function describeGraphProblem(problem: Problem | undefined): string {
  if (problem?.type === 'missing_node_type') return `the node ${tidy(problem.extra_info.class_type)} is not installed`;
  if (problem?.type === 'prompt_no_outputs') return 'it has no output, such as a Save Image node';
  return tidy(problem?.message) || 'no reason given';
}

/** The first line of a server's text, with paths cut down to their file names. */
function tidy(text: unknown): string {
  const lines = String(text ?? '')
    .trim()
    .split('\n');
  const line = (lines[0]?.startsWith('Traceback') ? lines.at(-1) : lines[0]) ?? '';
  const withoutPaths = line.slice(0, 10 * MAX_DETAIL_LENGTH).replace(FOLDERS_OF_PATH, '');
  return truncate(wellFormed(withoutPaths), MAX_DETAIL_LENGTH).replace(/[.:\s]+$/, '');
}
