import { type InteractionReplyOptions, MessageFlags, type RepliableInteraction } from 'discord.js';

/** Answers so that only the member sees it, whether or not the interaction has been acknowledged. */
export async function replyPrivately(
  interaction: RepliableInteraction,
  message: string | Omit<InteractionReplyOptions, 'flags'>,
): Promise<void> {
  const body = typeof message === 'string' ? { content: message } : message;
  // `ephemeral` is set only by a deferred reply, not by a deferred update, whose message is not ours to overwrite.
  if (interaction.deferred && !interaction.replied && interaction.ephemeral !== null) await interaction.editReply(body);
  else if (interaction.deferred || interaction.replied)
    await interaction.followUp({ ...body, flags: MessageFlags.Ephemeral });
  else await interaction.reply({ ...body, flags: MessageFlags.Ephemeral });
}
