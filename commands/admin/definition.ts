import {
  ChannelType,
  InteractionContextType,
  PermissionFlagsBits,
  SlashCommandBuilder,
  type SlashCommandSubcommandBuilder as Subcommand,
} from 'discord.js';
import {
  type GuildSettings,
  guildSettingsSchema,
  MATURE_LEVELS,
  MAX_OWN_CHARACTERS,
} from '../../core/planning/guilds/settings-schema.js';
import { LIMITS } from '../../core/planning/prompt/selection.js';

export const SETTING_KEYS = Object.keys(guildSettingsSchema.shape) as (keyof GuildSettings)[];

/** The settings that are lists, by the name of their group of subcommands. */
export const LISTS = {
  channels: 'allowed_channel_ids',
  roles: 'allowed_role_ids',
  hidden: 'hidden',
  visible: 'visible',
  terms: 'blocked_terms',
} as const;
export type ListName = keyof typeof LISTS;

const { GuildText, GuildAnnouncement, GuildForum, GuildVoice } = ChannelType;
const choicesOf = (values: readonly string[]): { name: string; value: string }[] =>
  values.map((value) => ({ name: value, value }));

function withWhole(sub: Subcommand, name: string, description: string, min: number, max: number): Subcommand {
  return sub.addIntegerOption((option) =>
    option.setName(name).setDescription(description).setMinValue(min).setMaxValue(max),
  );
}

function withName(sub: Subcommand, name: string, description: string, isRequired: boolean): Subcommand {
  return sub.addStringOption((option) =>
    option.setName(name).setDescription(description).setRequired(isRequired).setAutocomplete(true),
  );
}

function withKindAndName(sub: Subcommand): Subcommand {
  withName(sub, 'kind', 'What it is', true);
  return withName(sub, 'name', 'Its name. * stands for any text', true);
}

const GROUPS: Record<ListName, [description: string, withItem: (sub: Subcommand) => Subcommand]> = {
  channels: [
    'Where Troupe may be used. An empty list allows every channel',
    (sub) =>
      sub.addChannelOption((option) =>
        option
          .setName('channel')
          .setDescription('Its threads go with it')
          .setRequired(true)
          .addChannelTypes(GuildText, GuildAnnouncement, GuildForum, GuildVoice),
      ),
  ],
  roles: [
    'Who may use Troupe. An empty list allows everyone',
    (sub) => sub.addRoleOption((option) => option.setName('role').setDescription('Which role').setRequired(true)),
  ],
  hidden: ['Entries and models that are not available here', withKindAndName],
  visible: ['The only entries or models of their kind that are available here', withKindAndName],
  terms: [
    'Words that are refused here',
    (sub) =>
      sub.addStringOption((option) =>
        option.setName('terms').setDescription('One, or several with commas').setRequired(true),
      ),
  ],
};

function limits(sub: Subcommand): Subcommand {
  withWhole(
    sub,
    'max_size',
    'The side of the largest square. Other shapes get its area',
    LIMITS.minSide,
    LIMITS.maxSide,
  );
  withWhole(sub, 'max_steps', 'The most sampling steps', 1, LIMITS.maxSteps);
  return withWhole(sub, 'max_count', 'The most images in one request', 1, LIMITS.maxCount);
}

function quota(sub: Subcommand): Subcommand {
  sub.addRoleOption((option) => option.setName('role').setDescription('Only for this role'));
  withWhole(sub, 'max_waiting', 'Unfinished images that a member may have at once', 1, 1000);
  withWhole(sub, 'daily_images', 'Images in any 24 hours, or -1 for no limit', -1, 100_000);
  withWhole(sub, 'daily_gpu_minutes', 'GPU minutes in any 24 hours, or -1 for no limit', -1, 100_000);
  withWhole(sub, 'cooldown_seconds', 'The pause between two requests', 0, 86_400);
  return sub.addNumberOption((option) =>
    option.setName('weight').setDescription('2 gets twice as many turns as 1').setMinValue(0.1).setMaxValue(100),
  );
}

function content(sub: Subcommand): Subcommand {
  withWhole(sub, 'spoiler_from', 'The pixel score, in percent, from which a picture gets a spoiler', 0, 95);
  withWhole(sub, 'withhold_from', 'The pixel score from which it is withheld', 0, 99);
  return sub
    .addBooleanOption((option) => option.setName('allow_adult').setDescription('In age-restricted channels only'))
    .addStringOption((option) =>
      option
        .setName('hide_previews_from')
        .setDescription('Hide covers and model previews of this level and above')
        .addChoices(choicesOf(MATURE_LEVELS)),
    )
    .addBooleanOption((option) =>
      option.setName('recipe_in_files').setDescription('Posted files carry their prompt and settings'),
    );
}

function characters(sub: Subcommand): Subcommand {
  sub.addBooleanOption((option) => option.setName('own_characters').setDescription('Members may make and use them'));
  withWhole(sub, 'max_own_characters', 'How many each member may have', 1, MAX_OWN_CHARACTERS);
  return sub.addBooleanOption((option) =>
    option.setName('approve_characters').setDescription('A moderator approves each before it is shared'),
  );
}

function posts(sub: Subcommand): Subcommand {
  for (const [name, description] of [
    ['report_channel', 'Where reports reach the moderators'],
    ['showcase_channel', 'Where much-liked images are posted'],
  ] as const) {
    sub.addChannelOption((option) =>
      option.setName(name).setDescription(description).addChannelTypes(GuildText, GuildAnnouncement),
    );
  }
  return withWhole(sub, 'showcase_favourites', 'How many favourites take an image there', 1, 10_000);
}

function reset(sub: Subcommand): Subcommand {
  return withName(sub, 'setting', 'Which one', true).addRoleOption((option) =>
    option.setName('role').setDescription("Only this role's quota"),
  );
}

function defaults(sub: Subcommand): Subcommand {
  withName(sub, 'checkpoint', 'For requests that name no checkpoint', false);
  return withName(sub, 'preset', 'For requests that name no preset', false);
}

/** Long lists are completed, not given as choices: translated, those would pass Discord's 8,000 characters. */
export function adminDefinition(): ReturnType<SlashCommandBuilder['toJSON']> {
  const builder = new SlashCommandBuilder()
    .setName('admin')
    .setDescription("See and change this server's settings")
    .setDefaultMemberPermissions(PermissionFlagsBits.ManageGuild)
    .setContexts(InteractionContextType.Guild);
  builder.addSubcommand((sub) => sub.setName('show').setDescription('See every setting'));
  for (const [name, description, withOptions] of [
    ['defaults', 'Set the default checkpoint and preset', defaults],
    ['limits', 'Cap the size, steps and count', limits],
    ['quota', 'Set quotas and queue weight, for everyone or for a role', quota],
    ['content', 'Set what may be shown', content],
    ['characters', "Set the rules for members' own characters", characters],
    ['posts', 'Set the report and showcase channels', posts],
    ['reset', 'Put a setting back to its default', reset],
  ] as const) {
    builder.addSubcommand((sub) => withOptions(sub.setName(name).setDescription(description)));
  }
  for (const [name, [description, withItem]] of Object.entries(GROUPS)) {
    builder.addSubcommandGroup((group) =>
      group
        .setName(name)
        .setDescription(description)
        .addSubcommand((sub) => withItem(sub.setName('add').setDescription(description)))
        .addSubcommand((sub) =>
          withName(sub.setName('remove').setDescription('Take one off the list'), 'item', 'Which one', true),
        ),
    );
  }
  return builder.toJSON();
}
