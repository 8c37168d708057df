import { ComponentType, type APIModalInteractionResponseCallbackData as Form } from 'discord.js';
import type { ControlCall, Controls } from '../../bot/command.js';
import { BOT_UPLOAD_LIMIT, destinationOf } from '../../bot/destination.js';
import { plain } from '../../bot/plain-text.js';
import { UserError } from '../../core/base/common/errors.js';
import { wellFormed } from '../../core/base/common/text.js';
import { cleared, NO_PICKS, TABS, type Tab, type Ticks, WORD_KEYS } from '../../core/members/preferences/picks.js';
import { fieldOffers } from '../../core/members/studio/offers.js';
import type { Panel, PanelChange } from '../../core/members/studio/panels.js';
import type { Services } from '../../core/services.js';
import { inFull } from '../options/selection-options.js';
import { expandNames } from '../options/short-names.js';
import { endlessForm, saveForm, searchForm, whereabouts, wordsForm } from './forms.js';
import { actionName, type StudioAction } from './ids.js';
import { showPanel } from './show.js';
import { warning } from './texts.js';

type Handler = Controls[string];
/** `panel.tab` is the list that the pressed control belonged to. */
type Step<Result> = (call: ControlCall, panel: Panel) => Promise<Result> | Result;

const FIRST_PAGE = { page: 0, search: '' };

export function studioControls(services: Services): Controls {
  const { studio, planner } = services;
  const { panels, personal, endless } = studio;

  /** A panel that has been pruned gives way to a new one. */
  const onPanel =
    (step: Step<unknown>): Handler =>
    async (call) => {
      const { interaction, actor, args, voice } = call;
      const panel = await panels.find(actor, args[0] ?? '');
      if (panel) return step(call, { ...panel, tab: tabNamed(args[1]) ?? panel.tab });
      await interaction.deferUpdate();
      return showPanel(call, services, await panels.open(actor), voice.say('studio.replaced'));
    };

  /** Runs the step and draws the panel again, with the step's notice or its refusal. */
  const redraw = (step: Step<unknown>): Handler =>
    onPanel(async (call, panel) => {
      await call.interaction.deferUpdate();
      let notice: unknown;
      try {
        notice = await step(call, panel);
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
        notice = warning(error.phrase, call.voice);
      }
      const current = (await panels.find(call.actor, panel.id)) ?? panel;
      await showPanel(call, services, current, typeof notice === 'string' ? notice : undefined);
    });

  const change = (changeOf: (call: ControlCall, panel: Panel) => PanelChange): Handler =>
    redraw((call, panel) =>
      panels.change(call.actor, panel, (current) => changeOf(call, { ...current, tab: panel.tab })),
    );

  const ask = (formOf: Step<Form>): Handler =>
    onPanel(
      async (call, panel) =>
        call.interaction.isMessageComponent() && call.interaction.showModal(await formOf(call, panel)),
    );

  async function tick({ actor }: ControlCall, panel: Panel, { added, removed }: Ticks): Promise<void> {
    const { tab, draft } = panel;
    if (tab === 'mine') return;
    const context = planner.contextFor(actor);
    const held =
      tab === 'fields' ? fieldOffers(panel, context).map(({ value }) => value) : [...(draft.picks[tab] ?? [])];
    // What is held may have left the library, where its full name would otherwise be found.
    const whole = (value: string): string => inFull(tab, expandNames(value, held, String), context);
    await studio.tick(actor, panel, tab, { added: added.map(whole), removed: removed.map(whole) });
  }

  /** Refuses a run whose pictures could not be posted. */
  async function checkRun(call: ControlCall, panel: Panel): Promise<boolean> {
    const isPrivate = await studio.isPrivate(call.actor, panel);
    if (!isPrivate) assertMaySend(call);
    return isPrivate;
  }

  const handlers: Record<StudioAction, Handler> = {
    tab: change((call, { tab }) => ({ tab: tabNamed(chosen(call)[0]) ?? tab, ...FIRST_PAGE })),
    page: change(({ args }) => ({ page: Math.max(0, Math.trunc(Number(args[2])) || 0) })),
    covers: change(({ args }) => ({ showsCovers: args[2] === '1', page: 0 })),
    all: change(() => FIRST_PAGE),
    clear: change((_, { draft, tab }) => ({ draft: cleared(draft, tab) })),
    reset: change(() => ({ draft: NO_PICKS, tab: 'character', ...FIRST_PAGE })),
    pick: redraw((call, panel) => tick(call, panel, ticksOf(call))),
    remove: redraw((call, panel) => tick(call, panel, { added: [], removed: chosen(call) })),

    'search-form': ask(({ voice }, panel) => searchForm(panel, voice)),
    search: change((call, { tab }) => ({ tab, page: 0, search: filledIn(call, 'search') })),

    'words-form': ask(({ voice }, panel) => wordsForm(panel, voice)),
    words: change((call, { draft }) => {
      const words = Object.fromEntries(WORD_KEYS.map((key) => [key, filledIn(call, key) || undefined]));
      return { draft: { ...draft, words } };
    }),

    generate: onPanel((call, panel) =>
      call.orders.place(call, { selection: studio.selection(call.actor, panel), isPrivate: panel.isPrivate }),
    ),

    'save-form': ask(({ actor, voice }, panel) => saveForm(panel, actor.isOperator, voice)),
    save: redraw(async (call, panel) => {
      const saved = await studio.save(
        call.actor,
        panel,
        filledIn(call, 'name'),
        filledIn(call, 'audience') === 'everyone',
      );
      return call.voice.say(`studio.save.${saved.as}`, { name: plain(saved.name) });
    }),
    load: redraw(async (call, panel) => {
      const { name, draft } = await personal.get(call.actor, chosen(call)[0] ?? '');
      await panels.change(call.actor, panel, () => ({ draft }));
      return call.voice.say('studio.mine.loaded', { name: plain(name) });
    }),
    forget: redraw(async (call) => {
      const [name = ''] = chosen(call);
      await personal.delete(call.actor, name);
      return call.voice.say('studio.mine.deleted', { name: plain(name) });
    }),

    'endless-form': ask(async (call, panel) => endlessForm(panel, await checkRun(call, panel), call.voice)),
    endless: redraw(async (call, panel) => {
      const isPrivate = await checkRun(call, panel);
      // Without a token, the result sender posts each picture as a message of its own.
      const destination = {
        ...destinationOf(call.interaction),
        token: '',
        tokenExpiresAt: 0,
        uploadLimit: BOT_UPLOAD_LIMIT,
      };
      await studio.beginEndless(call.actor, panel, Number(filledIn(call, 'cap')), destination);
      return whereabouts(isPrivate, call.voice);
    }),
    stop: redraw(({ actor }) => endless.stop(actor)),
  };
  return Object.fromEntries(Object.entries(handlers).map(([action, handler]) => [actionName(action), handler]));
}

function tabNamed(name: string | undefined): Tab | undefined {
  return TABS.find((tab) => tab === name);
}

/** Answering an interaction needs less than posting a message does. */
function assertMaySend({ interaction: { guildId, channel, appPermissions }, voice }: ControlCall): void {
  const needed = [
    'ViewChannel',
    channel?.isThread() ? 'SendMessagesInThreads' : 'SendMessages',
    'AttachFiles',
  ] as const;
  const missing = needed.find((permission) => !appPermissions.has(permission));
  if (guildId === null || !missing) return;
  throw new UserError(
    'forbidden',
    voice.say('bot.missingPermissions', { permissions: voice.say(`permission.${missing}`) }),
  );
}

function chosen({ interaction }: ControlCall): string[] {
  return interaction.isStringSelectMenu() ? interaction.values : [];
}

/** The difference from what the member was shown, which the stored panel or the library may no longer match. */
function ticksOf(call: ControlCall): Ticks {
  const { interaction } = call;
  const options = interaction.isStringSelectMenu() ? interaction.component.options : [];
  const before = options.filter((option) => option.default).map(({ value }) => value);
  const now = chosen(call);
  return {
    added: now.filter((value) => !before.includes(value)),
    removed: before.filter((value) => !now.includes(value)),
  };
}

/** A field of a submitted form. Empty when it was left so, or was not in the form. */
function filledIn({ interaction }: ControlCall, id: string): string {
  const field = interaction.isModalSubmit() ? interaction.fields.fields.get(id) : undefined;
  if (field?.type === ComponentType.StringSelect) return field.values[0] ?? '';
  return field?.type === ComponentType.TextInput ? wellFormed(field.value).trim() : '';
}
