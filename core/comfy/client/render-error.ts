import { inEnglish, type Sentence } from '../../base/i18n/phrases.js';

/** Why a render failed. Each is a label of the failure metric. */
export type FailureCause =
  | 'invalid_graph'
  | 'node_error'
  | 'detail_pass'
  | 'no_output'
  | 'too_large'
  | 'interrupted'
  | 'out_of_memory'
  | 'lost'
  | 'timeout'
  | 'unreachable'
  | 'storage'
  | 'refused'
  | 'internal';

/** A failed render. The message is one sentence that a member may see: no traceback, path or address. */
export class RenderError extends Error {
  readonly reason: FailureCause;
  readonly phrase: Sentence;
  /** The ids of the nodes that were refused or that crashed. */
  readonly nodes: readonly string[];

  constructor(reason: FailureCause, message: Sentence, options?: ErrorOptions & { nodes?: string[] }) {
    super(inEnglish(message), options);
    this.name = 'RenderError';
    this.reason = reason;
    this.phrase = message;
    this.nodes = options?.nodes ?? [];
  }
}
