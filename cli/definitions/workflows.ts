import type { Command } from 'commander';
import { JSON_FLAG } from '../output.js';
import { settings } from '../settings.js';

const load = (): Promise<typeof import('../commands/workflows-list.js')> => import('../commands/workflows-list.js');

export function addWorkflowsCommands(workflows: Command): void {
  workflows
    .command('list', { isDefault: true })
    .description('show what is ready, and what each near miss lacks')
    .option(...JSON_FLAG)
    .action(async (flags) => (await load()).listWorkflows(settings(), flags));

  workflows
    .command('convert')
    .description("print a workflow as ComfyUI's Export (API) gives it")
    .argument('<file>', 'a workflow saved in ComfyUI, or a PNG that it made')
    .option(...JSON_FLAG)
    .action(async (file) => (await import('../commands/workflows-convert.js')).convertFile(settings(), file));

  for (const [verb, enabled] of [
    ['enable', true],
    ['disable', false],
  ] as const) {
    workflows
      .command(verb)
      .description(`switch a workflow ${enabled ? 'on' : 'off'}`)
      .argument('<workflow>', 'its id or name')
      .option(...JSON_FLAG)
      .action(async (name, flags) => (await load()).switchWorkflow(settings(), name, enabled, flags));
  }
}
