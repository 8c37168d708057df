import { ButtonStyle, subtext, userMention } from 'discord.js';
import type { ControlCall, Controls, SlashCall } from '../../bot/command.js';
import { customId } from '../../bot/custom-id.js';
import { plain } from '../../bot/plain-text.js';
import { replyPrivately } from '../../bot/replies.js';
import { button, row } from '../../bot/views/controls.js';
import { guildOf } from '../../core/base/access/actor.js';
import type { OwnCharacter } from '../../core/library/own/character-store.js';
import type { Services } from '../../core/services.js';
import { type Card, lastPageOf, onPage, pageNumber, pager, showPage, THUMBNAIL_SIDE } from '../browsing/cards.js';
import { summaryOf } from './views.js';

type Parts = Pick<Services, 'sharing' | 'covers'>;

/** The characters that members have offered to this server. */
export function showCharacters({ sharing, covers }: Parts, call: SlashCall | ControlCall, wanted = 0): Promise<void> {
  const { actor, voice } = call;
  const all = sharing.toModerate(actor, guildOf(actor) ?? '');
  const page = Math.min(wanted, lastPageOf(all.length));

  async function cardOf(shown: OwnCharacter): Promise<Card> {
    const { id, name, own } = shown;
    const status = sharing.statusIn(actor, shown);
    const approve = button(
      customId('characterDecide', id, page, own.revision),
      voice.say('character.approve'),
      ButtonStyle.Success,
    );
    const takeDown = button(customId('characterDecide', id, page), voice.say('character.takeDown'), ButtonStyle.Danger);
    const promote = button(customId('characterPromote', id), voice.say('character.promote'));
    const by = voice.say('character.by', {
      member: userMention(own.ownerId),
      status: voice.say(`character.status.${status}`),
    });
    return {
      text: [`**${plain(name)}**`, subtext(by), summaryOf(shown, 550)].filter(Boolean).join('\n'),
      button: status === 'shared' ? takeDown : approve,
      moreButtons: [...(status === 'pending' ? [takeDown] : []), ...(actor.isOperator ? [promote] : [])],
      picture: await covers.thumbnail(actor, shown, THUMBNAIL_SIDE),
    };
  }

  return showPage(call, async () => ({
    heading: `### ${voice.say('character.ofMembers', { count: all.length })}`,
    cards: await Promise.all(onPage(all, page).map(cardOf)),
    controls: [row(...pager((to) => customId('characterQueue', to), page, page < lastPageOf(all.length), voice))],
  }));
}

export function characterControls(parts: Parts): Controls {
  return {
    characterQueue: (call) => showCharacters(parts, call, pageNumber(call.args[0])),

    async characterDecide(call): Promise<void> {
      const [id = '', page, revision] = call.args;
      const status = revision ? 'shared' : 'taken_down';
      await parts.sharing.decide(call.actor, guildOf(call.actor) ?? '', id, status, Number(revision));
      await showCharacters(parts, call, pageNumber(page));
    },

    async characterPromote({ interaction, actor, voice, args: [id = ''] }): Promise<void> {
      await interaction.deferUpdate();
      const { name } = await parts.sharing.promote(actor, id);
      await replyPrivately(interaction, voice.say('character.promoted', { name: plain(name) }));
    },
  };
}
