import { ApplicationCommandOptionType, type Interaction } from 'discord.js';
import type { Actor } from '../core/base/access/actor.js';
import { messageOf, UserError } from '../core/base/common/errors.js';
import type { Voice } from '../core/base/i18n/phrasebook.js';
import { phrase } from '../core/base/i18n/phrases.js';
import { actorOf } from './actor.js';
import type { Call, Command } from './command.js';
import { MENU, parseCustomId } from './custom-id.js';
import { isDiscordError } from './discord-errors.js';
import type { Orders } from './orders.js';
import type { BotParts } from './parts.js';
import { plain } from './plain-text.js';
import { replyPrivately } from './replies.js';
import { MAX_CHOICES } from './views/controls.js';

/** Far more than can arrive between an interaction and its repeat. */
const REMEMBERED_IDS = 10_000;

export interface RouterOptions
  extends Pick<BotParts, 'settings' | 'phrasebook' | 'log' | 'posts' | 'channels' | 'messenger' | 'admission'> {
  commands: readonly Command[];
  orders: Orders;
}

/** Finds each interaction's handler, and is the bot's one error boundary: every interaction gets an answer. */
export function createRouter(options: RouterOptions): (interaction: Interaction) => Promise<void> {
  const { settings, phrasebook, log, orders, posts, channels, messenger, admission } = options;
  const commands = new Map(options.commands.map((command) => [command.definition.name, command]));
  const controls = new Map(options.commands.flatMap((command) => Object.entries(command.controls ?? {})));
  const openControls = options.commands.flatMap((command) =>
    command.isOpen ? Object.keys(command.controls ?? {}) : (command.openControls ?? []),
  );

  const seenIds = new Set<string>();

  /** Discord may send an event again, as when a session is resumed. */
  function isRepeat({ id }: Interaction): boolean {
    if (seenIds.has(id)) return true;
    seenIds.add(id);
    const [oldest = id] = seenIds;
    if (seenIds.size > REMEMBERED_IDS) seenIds.delete(oldest);
    return false;
  }

  function isOpen(interaction: Interaction): boolean {
    if ('customId' in interaction) return openControls.includes(controlOf(interaction).action);
    return commands.get(interaction.commandName)?.isOpen ?? false;
  }

  async function assertWelcome(interaction: Interaction, actor: Actor): Promise<void> {
    // Staff manage from channels of their own.
    if (actor.isModerator || actor.isOperator || isOpen(interaction)) return;
    await admission.assertWelcome(actor).catch(async (error: unknown) => {
      if (!interaction.isAutocomplete()) await admission.noteRefusal(actor, error);
      throw error;
    });
  }

  function assertServed({ guildId, guild }: Interaction): void {
    if (guildId === null) {
      if (settings.TROUPE_ALLOW_DMS) return;
      throw new UserError('forbidden', phrase('bot.dmsNotAllowed'));
    }
    const allowed = settings.DISCORD_GUILD_IDS;
    if (allowed.length > 0 && !allowed.includes(guildId))
      throw new UserError('forbidden', phrase('bot.guildNotAllowed'));
    // A server can install the commands without the bot. The operator would see it in no list.
    if (!guild) throw new UserError('forbidden', phrase('bot.notInGuild'));
  }

  async function handle(interaction: Interaction, call: Omit<Call<never>, 'interaction'>): Promise<unknown> {
    if (interaction.isMessageComponent() || interaction.isModalSubmit()) {
      const { action, args } = controlOf(interaction);
      const control = controls.get(action);
      if (control) return control({ ...call, interaction, args });
    } else {
      const command = commands.get(interaction.commandName);
      if (interaction.isAutocomplete()) {
        const choices = (await command?.autocomplete?.({ ...call, interaction })) ?? [];
        const isNumber = interaction.options.getFocused(true).type === ApplicationCommandOptionType.Integer;
        const typed = choices.map(({ name, value }) => ({ name, value: isNumber ? Number(value) : value }));
        return interaction.respond(typed.slice(0, MAX_CHOICES));
      }
      if (interaction.isChatInputCommand() && command?.slash) return command.slash({ ...call, interaction });
      if (interaction.isMessageContextMenuCommand() && command?.menu) return command.menu({ ...call, interaction });
    }
    throw new UserError('not_found', phrase('bot.unknownInteraction'));
  }

  async function answerFailure(interaction: Interaction, voice: Voice, error: unknown): Promise<void> {
    // Discord's errors carry the request's URL, and with it the interaction's token.
    if (isDiscordError(error)) log.warn(`Discord refused an answer: ${error.message}`);
    else if (!(error instanceof UserError)) log.error({ err: error }, 'An interaction failed.');
    if (interaction.isAutocomplete()) return interaction.responded ? undefined : interaction.respond([]);
    const sentence = error instanceof UserError ? voice.translate(error.phrase) : voice.say('bot.failed');
    await replyPrivately(interaction, plain(sentence));
  }

  return async (interaction) => {
    if (isRepeat(interaction)) return;
    const voice = phrasebook.voiceFor(interaction.locale);
    const actor = actorOf(interaction, settings.TROUPE_OPERATOR_IDS);
    try {
      assertServed(interaction);
      await assertWelcome(interaction, actor);
      await handle(interaction, { actor, voice, orders, posts, channels, messenger });
    } catch (error) {
      // Some handlers plan before they submit, and so meet the content rules first.
      if (error instanceof UserError && error.code === 'content_refused') await admission.noteRefusal(actor, error);
      await answerFailure(interaction, voice, error).catch((late: unknown) => log.debug(messageOf(late)));
    }
  };
}

function controlOf(interaction: Extract<Interaction, { customId: string }>): ReturnType<typeof parseCustomId> {
  const { action, args } = parseCustomId(interaction.customId);
  return { action: action === MENU && interaction.isStringSelectMenu() ? (interaction.values[0] ?? '') : action, args };
}
