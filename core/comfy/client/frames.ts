import { z } from 'zod';
import { parsePythonJson } from '../../base/common/python-json.js';

export interface Preview {
  bytes: Buffer;
  extension: 'jpg' | 'png';
}

/** What a socket frame means to us. */
export type SocketEvent =
  | { type: 'status' }
  | { type: 'started' | 'active' | 'ending' | 'recorded'; promptId: string }
  | { type: 'progress'; promptId: string; node: string; fraction: number }
  | { type: 'preview'; promptId: string | undefined; preview: Preview };

const PLAIN_PREVIEW = 1;
const LABELLED_PREVIEW = 4;
const PNG_FORMAT = 2;

const textFrameSchema = z.object({
  type: z.string(),
  data: z.object({
    prompt_id: z.string().optional(),
    node: z.string().nullish(),
    value: z.number().optional(),
    max: z.number().optional(),
  }),
});
const previewLabelSchema = z.object({ prompt_id: z.string(), image_type: z.string() });

/** Undefined for anything else: custom nodes send frames of their own, and none of them may do harm. */
export function parseFrame(frame: string | ArrayBuffer): SocketEvent | undefined {
  try {
    return typeof frame === 'string' ? parseText(frame) : parseBinary(Buffer.from(frame));
  } catch {
    return undefined;
  }
}

function parseText(frame: string): SocketEvent | undefined {
  const { type, data } = textFrameSchema.parse(parsePythonJson(frame));
  if (type === 'status') return { type };
  const promptId = data.prompt_id;
  if (!promptId) return undefined;
  switch (type) {
    case 'execution_start':
      return { type: 'started', promptId };
    case 'progress':
      return data.max ? { type, promptId, node: data.node ?? '', fraction: (data.value ?? 0) / data.max } : undefined;
    case 'execution_success':
    case 'execution_error':
    case 'execution_interrupted':
      return { type: 'ending', promptId };
    case 'executing':
      // Only this frame, and not execution_success, says that the history entry has been written.
      return { type: data.node === null ? 'recorded' : 'active', promptId };
    default:
      return undefined;
  }
}

function parseBinary(frame: Buffer): SocketEvent | undefined {
  const kind = frame.readUInt32BE(0);
  const second = frame.readUInt32BE(4);
  if (kind === PLAIN_PREVIEW) {
    const extension = second === PNG_FORMAT ? 'png' : 'jpg';
    return { type: 'preview', promptId: undefined, preview: { bytes: frame.subarray(8), extension } };
  }
  if (kind !== LABELLED_PREVIEW) return undefined;
  const label = previewLabelSchema.parse(JSON.parse(frame.toString('utf8', 8, 8 + second)));
  const extension = label.image_type === 'image/png' ? 'png' : 'jpg';
  return { type: 'preview', promptId: label.prompt_id, preview: { bytes: frame.subarray(8 + second), extension } };
}
