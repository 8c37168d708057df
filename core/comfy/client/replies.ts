import { z } from 'zod';

const problemSchema = z.object({
  type: z.string().catch(''),
  message: z.string().catch(''),
  details: z.string().catch(''),
  extra_info: z.record(z.string(), z.unknown()).catch({}),
});
export type Problem = z.infer<typeof problemSchema>;

/** The answer to POST /prompt, whether it is 200 or 400. */
export const submitReplySchema = z.object({
  prompt_id: z.string().optional(),
  error: problemSchema.optional().catch(undefined),
  node_errors: z.record(z.string(), z.object({ class_type: z.string(), errors: z.array(problemSchema) })).catch({}),
});
export type SubmitReply = z.infer<typeof submitReplySchema>;

/** Each is `[number, id, graph, extra data, outputs]`. */
const prompts = z.array(z.tuple([z.unknown(), z.coerce.string()], z.unknown()));
const extraDataSchema = z.object({ client_id: z.string() });

export const queueSchema = z.object({ queue_running: prompts, queue_pending: prompts }).transform((queue) => ({
  running: queue.queue_running.map(([, id]) => id),
  pending: queue.queue_pending.map(([, id]) => id),
  /** The socket to which the running prompt reports. */
  runningClientId: extraDataSchema.safeParse(queue.queue_running[0]?.[3]).data?.client_id,
}));
export type ServerQueue = z.infer<typeof queueSchema>;

export const outputFileSchema = z.object({
  filename: z.string(),
  subfolder: z.string().default(''),
  type: z.string().default('output'),
});
export type OutputFile = z.infer<typeof outputFileSchema>;
/** A prompt's result. A clip comes with some of its frames. */
export type Output = OutputFile & { frames?: OutputFile[] };

const historyEntrySchema = z.object({
  outputs: z.record(z.string(), z.record(z.string(), z.unknown()).catch({})).catch({}),
  status: z
    .object({
      status_str: z.string(),
      messages: z.array(z.tuple([z.string(), z.record(z.string(), z.unknown())])).catch([]),
    })
    .nullish(),
});
export type HistoryEntry = z.infer<typeof historyEntrySchema>;

export const historySchema = z.record(z.string(), historyEntrySchema);

export const uploadReplySchema = z.object({ name: z.string(), subfolder: z.string().default('') });
