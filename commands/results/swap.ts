import type { ControlCall, Controls } from '../../bot/command.js';
import { replyPrivately } from '../../bot/replies.js';
import { MORE, SWAP_KINDS, type SwapKind, swapChoice, swapPage, swapSelects } from '../../bot/views/swap-selects.js';
import { UserError } from '../../core/base/common/errors.js';
import { phrase } from '../../core/base/i18n/phrases.js';
import type { RenderPlan } from '../../core/planning/prompt/plan.js';
import type { Services } from '../../core/services.js';
import { imagesOf, pickImage } from './pick.js';

/** The selects that change one part of a picture and keep its character and seed. */
export function swapControls({ results, planner }: Pick<Services, 'results' | 'planner'>): Controls {
  /** Selects that name no image were made for the first. */
  async function firstPlan({ actor, args: [requestId = '', jobId] }: ControlCall): Promise<RenderPlan> {
    const images = imagesOf(await results.open(actor, requestId));
    const first = images.find(({ job }) => job.id === jobId) ?? images[0];
    if (!first) throw new UserError('not_found', phrase('result.gone'));
    return first.job.plan;
  }

  async function page(call: ControlCall, kind: SwapKind, number: number): Promise<ReturnType<typeof swapPage>> {
    const [requestId = '', jobId = ''] = call.args;
    const plan = await firstPlan(call);
    return swapPage([requestId, jobId], kind, number, plan, planner.contextFor(call.actor), call.voice);
  }

  return {
    async swaps(call): Promise<void> {
      const { interaction, actor, voice } = call;
      const picked = await pickImage(call, results, 'swaps');
      if (!picked) return;
      const components = swapSelects(
        [picked.request.id, picked.job.id],
        picked.job.plan,
        planner.contextFor(actor),
        voice,
      );
      await replyPrivately(interaction, {
        content: voice.say(components.length > 0 ? 'swap.intro' : 'swap.nothing'),
        components,
      });
    },

    async swap(call): Promise<void> {
      const { interaction, actor, args } = call;
      // From a select, or from the button that says which image the choice is for.
      const [name, code = ''] = interaction.isStringSelectMenu()
        ? (interaction.values[0] ?? '').split(':')
        : args.slice(2);
      const kind = asSwapKind(name);
      if (code === MORE) return replyPrivately(interaction, await page(call, kind, 0));
      const entry = swapChoice(kind, code, await firstPlan(call), planner.contextFor(actor));
      if (!entry) throw new UserError('unknown_entry', phrase('swap.gone'));
      const picked = await pickImage(call, results, 'swap', kind, code);
      if (!picked) return;
      // In an ensemble the first character changes clothes, and the others keep theirs.
      const kept = kind === 'outfit' && picked.job.plan.subjects?.slice(1).map(({ outfit }) => outfit ?? 'none');
      await call.orders.place(call, results.revise(actor, picked, { [kind]: kept ? [entry.id, ...kept] : entry.id }));
    },

    async swapPage(call): Promise<void> {
      const [, , kind, number] = call.args;
      if (call.interaction.isButton())
        await call.interaction.update(await page(call, asSwapKind(kind), Number(number) || 0));
    },
  };
}

function asSwapKind(name: string | undefined): SwapKind {
  const kind = SWAP_KINDS.find((candidate) => candidate === name);
  if (!kind) throw new UserError('unknown_entry', phrase('swap.gone'));
  return kind;
}
