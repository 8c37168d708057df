import type { ControlCall, Controls } from '../../bot/command.js';
import { replyPrivately } from '../../bot/replies.js';
import { MORE, SWAP_KINDS, type SwapKind, swapChoice, swapPage } from '../../bot/views/swap-selects.js';
import { UserError } from '../../core/base/common/errors.js';
import { phrase } from '../../core/base/i18n/phrases.js';
import type { RenderPlan } from '../../core/planning/prompt/plan.js';
import type { Services } from '../../core/services.js';
import { imagesOf, pickImage } from './pick.js';

/** The selects that change one part of a picture and keep its character and seed. */
export function swapControls({ results, planner }: Pick<Services, 'results' | 'planner'>): Controls {
  /** The selects were made for the first image. */
  async function firstPlan({ actor, args: [requestId = ''] }: ControlCall): Promise<RenderPlan> {
    const [first] = imagesOf(await results.open(actor, requestId));
    if (!first) throw new UserError('not_found', phrase('result.gone'));
    return first.job.plan;
  }

  async function page(call: ControlCall, kind: SwapKind, number: number): Promise<ReturnType<typeof swapPage>> {
    const [requestId = '', jobId = ''] = call.args;
    const plan = await firstPlan(call);
    return swapPage([requestId, jobId], kind, number, plan, planner.contextFor(call.actor), call.voice);
  }

  return {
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
      if (picked) await call.orders.place(call, results.revise(actor, picked, { [kind]: entry.id }));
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
