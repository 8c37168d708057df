import {
  InteractionContextType,
  MessageFlags,
  PermissionFlagsBits,
  SlashCommandBuilder,
  type SlashCommandUserOption,
} from 'discord.js';
import type { Command, ControlCall, SlashCall } from '../../bot/command.js';
import { customId } from '../../bot/custom-id.js';
import { BOT_UPLOAD_LIMIT } from '../../bot/destination.js';
import { plain } from '../../bot/plain-text.js';
import { replyPrivately } from '../../bot/replies.js';
import { composeReport } from '../../bot/report-notices.js';
import { button, row, textDisplay } from '../../bot/views/controls.js';
import { ago, person } from '../../bot/views/report.js';
import { guildOf } from '../../core/base/access/actor.js';
import { sentenceOf } from '../../core/base/audit/audit-sentence.js';
import type { Page } from '../../core/base/common/page.js';
import { truncate } from '../../core/base/common/text.js';
import { MAX_REASON } from '../../core/members/moderation/bans.js';
import { type Report, VERDICTS } from '../../core/members/moderation/reports.js';
import type { Services } from '../../core/services.js';
import { characterControls, showCharacters } from '../characters/moderation.js';
import { memberActions } from './member-actions.js';

const LISTS = ['bans', 'reports', 'audit'] as const;
type List = (typeof LISTS)[number];
/** Reports have a button each, in one row. The others must fit in one message at their longest. */
const PAGE_SIZES: Record<List, number> = { bans: 8, reports: 5, audit: 6 };
const MAX_DETAIL = 120;
const MAX_LINE: Record<List, number> = { bans: 230, reports: 300, audit: 310 };

const memberOption = (option: SlashCommandUserOption): SlashCommandUserOption =>
  option.setName('member').setDescription('Which member').setRequired(true);

const definition = new SlashCommandBuilder()
  .setName('moderate')
  .setDescription('Moderators: bans, reports and the audit log')
  .setContexts(InteractionContextType.Guild)
  .setDefaultMemberPermissions(PermissionFlagsBits.ManageMessages)
  .addSubcommand((sub) =>
    sub
      .setName('ban')
      .setDescription('Stop a member from using Troupe in this server')
      .addUserOption(memberOption)
      .addStringOption((option) => option.setName('reason').setDescription('Why').setMaxLength(MAX_REASON))
      .addStringOption((option) =>
        option.setName('for').setDescription('How long, such as 12h, 3d or 2w. For good if left out'),
      ),
  )
  .addSubcommand((sub) =>
    sub
      .setName('warn')
      .setDescription('Warn a member in a direct message')
      .addUserOption(memberOption)
      .addStringOption((option) =>
        option.setName('reason').setDescription('Why').setMaxLength(MAX_REASON).setRequired(true),
      ),
  )
  .addSubcommand((sub) =>
    sub.setName('purge').setDescription("Delete all of a member's pictures in this server").addUserOption(memberOption),
  )
  .addSubcommand((sub) =>
    sub
      .setName('block')
      .setDescription('Words that are refused here')
      .addStringOption((option) =>
        option.setName('terms').setDescription('One, or several with commas').setMaxLength(1000).setRequired(true),
      ),
  )
  .addSubcommand((sub) =>
    sub.setName('unban').setDescription('Let a member use Troupe again').addUserOption(memberOption),
  )
  .addSubcommand((sub) => sub.setName('bans').setDescription('List the banned members'))
  .addSubcommand((sub) => sub.setName('reports').setDescription('List the open reports'))
  .addSubcommand((sub) => sub.setName('characters').setDescription("Approve or take down members' shared characters"))
  .addSubcommand((sub) => sub.setName('audit').setDescription('See refusals, and what admins and moderators did'));

export function moderate(services: Services): Command {
  async function read(
    { actor, voice }: SlashCall | ControlCall,
    list: List,
    cursor?: string,
  ): Promise<Page<{ text: string; reportId?: string }>> {
    const { moderation, audit } = services;
    const query = { guildId: guildOf(actor) ?? undefined, cursor, limit: PAGE_SIZES[list] };
    const line = (at: number, who: string, what: string): string =>
      `${ago(at)} ${person(who)} ${plain(what, MAX_DETAIL)}`;
    if (list === 'bans') {
      const { items, next } = await moderation.bans.list(actor, query);
      return {
        items: items.map(({ created_at, user_id, reason, ends_at }) => ({
          text: [line(created_at, user_id, reason), ends_at && voice.say('moderate.until', { time: ago(ends_at) })]
            .filter(Boolean)
            .join(' '),
        })),
        next,
      };
    }
    if (list === 'audit') {
      const { items, next } = await audit.list(actor, query);
      return {
        items: items.map((entry) => ({
          text: `${ago(entry.createdAt)} ${voice.translate(sentenceOf(entry, { person, text: (typed) => plain(typed, MAX_DETAIL) }))}`,
        })),
        next,
      };
    }
    const { items, next } = await moderation.reports.list(actor, { ...query, status: 'open' });
    return {
      items: items.map((open) => ({ text: line(open.created_at, open.reporter_id, open.reason), reportId: open.id })),
      next,
    };
  }

  async function show(call: SlashCall | ControlCall, list: List, cursor?: string): Promise<unknown> {
    const { interaction, voice } = call;
    const { items, next } = await read(call, list, cursor);
    const lines = items.map(({ text }, index) => `${index + 1}. ${truncate(text, MAX_LINE[list])}`);
    const content = [`### ${voice.say(`moderate.${list}`)}`, lines.join('\n') || voice.say('moderate.nothing')].join(
      '\n',
    );
    const opening = items.flatMap(({ reportId }, index) =>
      reportId ? button(customId('reportOpen', reportId), voice.say('moderate.open', { number: index + 1 })) : [],
    );
    const paging = [
      cursor ? button(customId('moderate', list), voice.say('moderate.first')) : [],
      next ? button(customId('moderate', list, next), voice.say('control.next')) : [],
    ].flat();
    const components = [opening, paging].flatMap((buttons) => (buttons.length > 0 ? row(...buttons) : []));
    return interaction.isButton()
      ? interaction.update({ content, components })
      : replyPrivately(interaction, { content, components });
  }

  async function showReport({ interaction, actor, voice }: ControlCall, report: Report): Promise<void> {
    const { files, ...view } = await composeReport(services, report, actor, voice, BOT_UPLOAD_LIMIT);
    await interaction.editReply({
      ...view,
      attachments: [],
      files: files.map(({ name, data }) => ({ name, attachment: data })),
    });
  }

  return {
    definition: definition.toJSON(),

    async slash(call): Promise<unknown> {
      const { interaction, actor, voice } = call;
      const { options } = interaction;
      const list = LISTS.find((name) => name === options.getSubcommand());
      if (list) return show(call, list);
      if (options.getSubcommand() === 'characters') return showCharacters(services, call);
      const guildId = guildOf(actor) ?? '';
      const act = memberActions(services)[options.getSubcommand()];
      if (act) return replyPrivately(interaction, await act(call, guildId, options.getUser('member', true).id));
      const terms = await services.guilds.block(actor, guildId, options.getString('terms', true));
      return replyPrivately(interaction, voice.say('moderate.blocked', { terms: plain(voice.list(terms), 1500) }));
    },

    controls: {
      ...characterControls(services),
      moderate: (call) => show(call, LISTS.find((name) => name === call.args[0]) ?? 'reports', call.args[1]),

      async purge({ interaction, actor, voice, args: [id = ''] }): Promise<void> {
        await services.moderation.purge(actor, guildOf(actor) ?? '', id);
        if (interaction.isButton())
          await interaction.update({ content: voice.say('moderate.purging', { member: person(id) }), components: [] });
      },

      async reportOpen(call): Promise<void> {
        const report = await services.moderation.reports.get(call.actor, call.args[0] ?? '');
        await call.interaction.deferReply({ flags: MessageFlags.Ephemeral });
        await showReport(call, report);
      },

      async reportDecide(call): Promise<void> {
        const {
          interaction,
          actor,
          voice,
          args: [id = '', pressed],
        } = call;
        const verdict = VERDICTS.find((name) => name === pressed);
        if (!verdict) return;
        // In a form, whose answer still belongs to the report's message.
        if (verdict === 'ban' && !interaction.isModalSubmit()) {
          const { owner_id } = await services.moderation.reports.get(actor, id);
          const name = (await services.audit.namesOf([owner_id])).get(owner_id ?? '');
          const member = [name && `**${plain(name, 80)}**`, person(owner_id ?? '')].filter(Boolean).join(' ');
          const components = [textDisplay(voice.say('report.askBan', { member }))];
          return interaction.showModal({ custom_id: interaction.customId, title: voice.say('report.ban'), components });
        }
        await call.interaction.deferUpdate();
        await showReport(call, await services.moderation.reports.decide(call.actor, id, verdict));
      },
    },
  };
}
