/** Why a render failed. Each is a label of the failure metric. */
export type FailureCause =
  | 'invalid_graph'
  | 'node_error'
  | 'no_output'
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

  constructor(reason: FailureCause, message: string, options?: ErrorOptions) {
    super(message, options);
    this.name = 'RenderError';
    this.reason = reason;
  }
}
