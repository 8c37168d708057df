import type { ControlCall, Controls } from '../../bot/command.js';
import { customId } from '../../bot/custom-id.js';
import { STEPS, type Step } from '../../core/planning/prompt/plan.js';
import type { Services } from '../../core/services.js';
import { fieldsOf, readStepForm } from '../pictures/step-form.js';
import { pickImage } from './pick.js';

/** Each step's control opens its form, and takes the answer under the same id. */
export function stepControls({ results, steps, pictures }: Pick<Services, 'results' | 'steps' | 'pictures'>): Controls {
  async function take(call: ControlCall, step: Step): Promise<void> {
    const { interaction, actor, voice } = call;
    const picked = await pickImage(call, results, step);
    if (!picked) return;
    const origin = steps.originOf(actor, picked);
    const components = fieldsOf(step, voice);
    if (!interaction.isModalSubmit() && components.length > 0) {
      const custom_id = customId(step, picked.request.id, picked.job.id);
      return void (await interaction.showModal({ custom_id, title: voice.say(`step.${step}`), components }));
    }
    await call.orders.place(call, { selection: {}, isPrivate: picked.request.isPrivate || undefined }, async () => {
      const asked = interaction.isModalSubmit()
        ? await readStepForm(interaction, step, actor, pictures)
        : { selection: {} };
      return steps.order(actor, step, origin, asked);
    });
  }

  return Object.fromEntries(STEPS.map((step) => [step, (call: ControlCall) => take(call, step)]));
}
