import type { Controls } from '../../bot/command.js';
import type { Services } from '../../core/services/services.js';

/** The buttons and selects of a request's message. */
export function resultControls({ jobs }: Services): Controls {
  return {
    async cancel({ interaction, actor, args: [requestId = ''] }): Promise<void> {
      await jobs.cancelRequest(actor, requestId);
      // The courier rewrites the message, as for any other ending.
      await interaction.deferUpdate();
    },
  };
}
