import type { Interaction } from 'discord.js';
import type { Actor } from '../core/base/access/actor.js';
import type { Command } from './command.js';
import { parseCustomId } from './custom-id.js';

/** /admin is here so that whoever lacks the permission is told that, and not something else. */
const OPEN_COMMANDS = /^(?:admin|help|mydata|report\b.*)$/i;
/** Anybody may take back what they asked for. */
const OPEN_ACTIONS = ['cancel', 'delete'];

/**
 * Says which interactions need no welcome: they work in any channel, with any role, and for banned members.
 * Staff pass too, because they manage from channels of their own. Asking for an image is checked again, for everybody.
 */
export function createGate(commands: readonly Command[]): (interaction: Interaction, actor: Actor) => boolean {
  const open = commands.filter(({ definition }) => OPEN_COMMANDS.test(definition.name));
  const actions = new Set(open.flatMap(({ controls }) => Object.keys(controls ?? {})));
  return (interaction, { isModerator, isOperator }) => {
    if (isModerator || isOperator) return true;
    if (!interaction.isMessageComponent() && !interaction.isModalSubmit()) {
      return OPEN_COMMANDS.test(interaction.commandName);
    }
    const { action } = parseCustomId(interaction.customId);
    return actions.has(action) || OPEN_ACTIONS.includes(action);
  };
}
