import { afterEach, expect } from 'vitest';
import { sharedStage } from '../../../rig/stage.js';

export const SMALL = { width: 64, height: 64 };
const OPERATOR_ID = '100000000000000001';

/** A stage shared by a `describe`, with an operator, whose queue is emptied and running again after each test. */
export function queueStage({ env = {}, ...options } = {}) {
  const parts = sharedStage({ ...options, env: { TROUPE_OPERATOR_IDS: OPERATOR_ID, ...env } });
  const helpers = {
    operator: () => {
      parts.operatorMember ??= parts.discord.addMember({ id: OPERATOR_ID });
      return parts.operatorMember;
    },
    status: async () => (await parts.troupe.get('/api/v1/queue')).body,
    /** Over HTTP. `word` is how `order` and `held` name the job. */
    generate: (word, rest = {}) => parts.troupe.generate({ ...SMALL, prompt: `tag-${word}`, ...rest }),
    /** Resolves once the request has been accepted. */
    async imagine(word, member, rest = {}) {
      const interaction = parts.discord.slash('imagine', { ...SMALL, prompt: `tag-${word}`, ...rest }, { member });
      await interaction.reply((message) => !message.ephemeral);
      return interaction;
    },
    /** The words of the prompts that a server has started. */
    order: (comfy = parts.comfy) => comfy.runs.map(wordOf).join(' '),
    /** The words of the prompts that a server holds, the running one first. */
    held(comfy = parts.comfy) {
      const { running, pending } = comfy.queued();
      return [...running, ...pending]
        .map((id) => wordOf(comfy.submitted.findLast(({ promptId }) => promptId === id)))
        .join(' ');
    },
    emptied: () => expect.poll(async () => (await helpers.status()).items).toEqual([]),
    /** Queues jobs while paused, so that the scheduler sees them all, and then lets them run. */
    async together(queueJobs) {
      await parts.troupe.post('/api/v1/queue/pause');
      await queueJobs();
      await parts.troupe.post('/api/v1/queue/resume');
      await helpers.emptied();
    },
  };
  afterEach(async () => {
    for (const comfy of parts.comfys) comfy.release();
    await parts.troupe.post('/api/v1/queue/resume');
    for (const { id } of (await helpers.status()).servers)
      await parts.troupe.post(`/api/v1/queue/servers/${id}/resume`);
    await helpers.emptied();
    for (const comfy of parts.comfys) {
      await expect.poll(() => helpers.held(comfy)).toBe('');
      comfy.forget();
    }
  });
  return Object.assign(parts, helpers);
}

function wordOf(prompt) {
  return JSON.stringify(prompt?.graph ?? '').match(/tag-(\w+)/)?.[1] ?? 'foreign';
}
