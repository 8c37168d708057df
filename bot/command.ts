import type {
  AutocompleteInteraction,
  ChatInputCommandInteraction,
  Interaction,
  MessageComponentInteraction,
  MessageContextMenuCommandInteraction,
  ModalSubmitInteraction,
  RESTPostAPIApplicationCommandsJSONBody,
} from 'discord.js';
import type { Actor } from '../core/base/access/actor.js';
import type { Voice } from '../core/base/i18n/phrasebook.js';
import type { Channels } from './channels.js';
import type { Messenger } from './messenger.js';
import type { Orders } from './orders.js';
import type { Posts } from './posts.js';

/** What every handler is given. */
export interface Call<Received> {
  interaction: Received;
  actor: Actor;
  voice: Voice;
  orders: Orders;
  posts: Posts;
  channels: Channels;
  messenger: Messenger;
}

export type SlashCall = Call<ChatInputCommandInteraction>;
export type MenuCall = Call<MessageContextMenuCommandInteraction>;
export type AutocompleteCall = Call<AutocompleteInteraction>;

/** A button, a select or a submitted modal, with the arguments from its custom id. */
export type ControlCall = Call<Extract<Interaction, MessageComponentInteraction> | ModalSubmitInteraction> & {
  args: string[];
};

export interface Choice {
  name: string;
  value: string;
}

/** Handlers by the action that opens a custom id. */
export type Controls = Record<string, (call: ControlCall) => Promise<unknown>>;

/** A slash command or a message menu, with the controls of the messages that it sends. A handler refuses by throwing. */
export interface Command {
  definition: RESTPostAPIApplicationCommandsJSONBody;
  /**
   * Whether it and its controls work in any channel, with any role and for banned members. A request for an image is
   * still checked.
   */
  isOpen?: boolean;
  /** The controls that are open in that way, of a command that is not. */
  openControls?: readonly string[];
  /** For `/help`, where Discord's own permissions do not say it. */
  isForOperators?: boolean;
  slash?(call: SlashCall): Promise<unknown>;
  menu?(call: MenuCall): Promise<unknown>;
  autocomplete?(call: AutocompleteCall): Promise<Choice[]> | Choice[];
  controls?: Controls;
}
