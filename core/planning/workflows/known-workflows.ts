import { UserError } from '../../base/common/errors.js';
import { listOf, textOf } from '../../base/common/loose.js';
import { matchModelName, withForwardSlashes, withoutExtension } from '../../base/common/model-names.js';
import { fold } from '../../base/common/text.js';
import { phrase } from '../../base/i18n/phrases.js';
import type { Catalogue } from '../../library/entries/catalogue.js';
import type { Entry } from '../../library/entries/entry.js';
import type { Family } from '../families/families.js';
import { type FamilyFacts, familyOf } from '../families/families.js';
import { slotsOf } from './fit.js';
import type { Pedigree } from './kinship.js';
import { type ListedWorkflow, type ListingOptions, listWorkflows } from './listing.js';

/** A LoRA that only shortens the sampling, and leaves what is drawn as it is. */
const SPEED_LORA = /lightning|turbo|lightx2v|distill|\dsteps?/i;
const SOURCE_ORDER = ['template', 'library', 'saved'];

const libraries = new WeakMap<Catalogue, KnownWorkflows>();

export interface KnownWorkflowsOptions extends Omit<ListingOptions, 'pedigreeOf'> {
  modelFacts?(type: 'checkpoint', file: string): (FamilyFacts & { baseModel: string | null }) | undefined;
}

/** The workflows at one moment, and what each of the servers' models is rendered with. */
export class KnownWorkflows {
  /** The plainest and most used first. */
  readonly all: readonly ListedWorkflow[];
  readonly #options: KnownWorkflowsOptions;
  readonly #files: string[];
  readonly #allInOne: Set<string>;
  readonly #entries = new Map<string, Entry>();
  readonly #byModel = new Map<string, ListedWorkflow[]>();
  readonly #byName = new Map<string, ListedWorkflow>();
  readonly #routes = new Map<string, ListedWorkflow | undefined>();
  #choices: { names: string[]; labels: Map<string, string> } | undefined;

  constructor(options: KnownWorkflowsOptions) {
    const { catalogue, servers } = options;
    this.#options = options;
    this.#allInOne = new Set(
      servers.flatMap(({ inventory }) => inventory.capabilities.checkpoints.map(withForwardSlashes)),
    );
    this.#files = [
      ...new Set([...this.#allInOne, ...servers.flatMap(({ inventory }) => inventory.names('checkpoint'))]),
    ];
    for (const entry of catalogue.list('checkpoint')) {
      const [file, ...others] = matchModelName(entry.id, this.#files);
      if (file && others.length === 0 && (file === entry.id || !this.#entries.has(file)))
        this.#entries.set(file, entry);
    }
    this.all = listWorkflows({ ...options, pedigreeOf: (file) => this.#pedigreeOf(file) }).sort(plainestFirst);

    for (const workflow of this.all) {
      for (const file of new Set(workflow.models.map((model) => model.file))) {
        this.#byModel.set(file, [...(this.#byModel.get(file) ?? []), workflow]);
      }
    }
    // Later ones win: an id over a name over a title, and the library over the servers.
    const own = this.all.filter(({ source }) => source === 'library');
    for (const key of ['title', 'name', 'id'] as const) {
      for (const workflow of [...this.all.toReversed(), ...own]) this.#byName.set(keyOf(workflow[key]), workflow);
    }
  }

  /** Where there is no server to ask. */
  static ofLibrary(catalogue: Catalogue): KnownWorkflows {
    const known = libraries.get(catalogue) ?? new KnownWorkflows({ catalogue, servers: [], switches: {} });
    libraries.set(catalogue, known);
    return known;
  }

  /** Its name, or its id where another workflow has that name. */
  nameOf(workflow: ListedWorkflow): string {
    return this.find(workflow.name) === workflow ? workflow.name : workflow.id;
  }

  /** The library's settings for one of the servers' models. */
  entryOf(file: string): Entry | undefined {
    return this.#entries.get(file);
  }

  familyOf(file: string): Family | undefined {
    return this.#pedigreeOf(file).family;
  }

  find(idOrName: string): ListedWorkflow | undefined {
    return this.#byName.get(keyOf(idOrName));
  }

  /**
   * The workflow that a model is rendered with when nobody names one. It may need a picture, be switched off or lack
   * files. Undefined for a model that takes the built-in graph, and for one that no workflow loads.
   */
  forModel(file: string): ListedWorkflow | undefined {
    if (!this.#routes.has(file)) this.#routes.set(file, this.#route(file));
    return this.#routes.get(file);
  }

  /** The plainest workflow that loads the file in any role, such as the second half of a video model. */
  loading(file: string): ListedWorkflow | undefined {
    return this.all.find(({ copies }) =>
      copies.some(({ standIns }) => [...standIns.values()].flat().some((standIn) => standIn.file === file)),
    );
  }

  #route(file: string): ListedWorkflow | undefined {
    const entry = this.#entries.get(file);
    if (namesEncoders(entry)) return undefined;
    const isOwn = ({ models }: ListedWorkflow): boolean =>
      models.some((model) => model.file === file && !model.isFineTune);
    const candidates = (this.#byModel.get(file) ?? []).toSorted(
      (a, b) => readinessOf(b) - readinessOf(a) || extrasOf(a) - extrasOf(b) || Number(isOwn(b)) - Number(isOwn(a)),
    );
    if (!this.#allInOne.has(file)) return candidates[0];

    const template = candidates.find(({ source }) => source === 'template');
    const hasSettings = Object.keys(this.#pedigreeOf(file).family?.settings ?? {}).length > 0;
    // Downloads of bare models often end up among the checkpoints. With its encoders at hand, either kind renders.
    if (template && loadsBareModel(template)) return draws(template) && !(entry && hasSettings) ? template : undefined;
    return hasSettings || (entry && template && draws(template)) ? undefined : template;
  }

  /** Whether a model file or a workflow's id gives a picture from words alone. */
  canDraw(choice: string): boolean {
    if (this.#options.servers.length === 0) return true;
    const ofEntry = textOf(this.#entries.get(choice)?.data.workflow);
    const workflow = this.chosenBy(choice) ?? (ofEntry ? this.find(ofEntry) : this.forModel(choice));
    if (workflow || ofEntry) return workflow !== undefined && draws(workflow, ofEntry ? choice : undefined);
    return this.#allInOne.has(choice) || namesEncoders(this.#entries.get(choice));
  }

  /** Refuses a workflow that is broken, switched off or short of files. What a library file lacks, its plan tells. */
  assertRuns(name: string): void {
    const workflow = this.find(name);
    if (!workflow) return;
    const { source, ready, enabled, problem } = workflow;
    const missing = workflow.missing.map((each) => each.name).join(', ');
    if (problem) throw new UserError('invalid_request', phrase('workflow.broken', { name, problem }));
    if (!ready && source !== 'library')
      throw new UserError('unknown_model', phrase('workflow.lacks', { name, missing }));
    if (!enabled) throw new UserError('forbidden', phrase('workflow.off', { name }));
  }

  /** The workflow that stands in the place of a checkpoint, where a surface has no option for one. */
  chosenBy(choice: string): ListedWorkflow | undefined {
    const workflow = this.find(choice);
    return workflow?.id === choice ? workflow : undefined;
  }

  /** What `checkpoint` may hold: every model file, then the ids of the workflows that are more than a model. */
  get choices(): readonly string[] {
    return this.#readChoices().names;
  }

  /** The readable name of a choice. No two are the same. */
  labelOf(choice: string): string {
    return this.#readChoices().labels.get(choice) ?? choice;
  }

  /** Discord sends the label when a member types on after picking it. */
  choiceLabelled(typed: string): string | undefined {
    const wanted = fold(typed);
    return this.choices.find((choice) => fold(this.labelOf(choice)) === wanted) ?? this.find(typed)?.id;
  }

  #readChoices(): { names: string[]; labels: Map<string, string> } {
    if (this.#choices) return this.#choices;
    const named = this.all.filter((each) => draws(each) && (each.source !== 'template' || extrasOf(each) > 0));
    const wanted = new Map([
      ...this.#files.map((file) => [file, this.#readableName(file)] as const),
      ...named.map(({ id, title }) => [id, title] as const),
    ]);
    const uses = new Map<string, number>();
    for (const label of wanted.values()) uses.set(label, (uses.get(label) ?? 0) + 1);
    const labels = new Map(
      [...wanted].map(([choice, label]) => [choice, uses.get(label) === 1 ? label : `${label} (${choice})`]),
    );
    this.#choices = { names: [...labels.keys()], labels };
    return this.#choices;
  }

  #readableName(file: string): string {
    const entry = this.#entries.get(file);
    if (entry && entry.name !== entry.id) return entry.name;
    const workflow = this.forModel(file);
    const stem = withoutExtension(file);
    if (workflow?.source !== 'template' || extrasOf(workflow) > 0) return stem;
    // A title such as "Z-Image-Turbo: Text to Image" names the model, and then the purpose.
    const model = workflow.title.replace(/:? *text to image$/i, '');
    return workflow.models.some((each) => each.file === file && each.isFineTune) ? `${stem} (${model})` : model;
  }

  #pedigreeOf(spelled: string): Pedigree {
    const file = withForwardSlashes(spelled);
    const facts = this.#options.modelFacts?.('checkpoint', file);
    return { family: familyOf(file, facts, this.#entries.get(file)), label: facts?.baseModel ?? undefined };
  }
}

/** `model` takes the place of the workflow's own, which then need not be there. */
function draws(listed: ListedWorkflow, model?: string): boolean {
  const { workflow, model: own } = listed.copies[0].found;
  const isReady = listed.ready || (model && !listed.problem && listed.missing.every(({ name }) => name === own));
  const needsPicture = workflow?.pictures.some(({ required }) => required);
  return Boolean(isReady) && listed.enabled && (listed.purpose === 'draw' || model !== undefined) && !needsPicture;
}

/** One that draws before one that edits, and among those that cannot run, one that only has to be switched on. */
function readinessOf(workflow: ListedWorkflow): number {
  const { ready, enabled, purpose } = workflow;
  return Number(ready && enabled) * 4 + Number(purpose === 'draw') * 2 + Number(ready) + Number(purpose === 'edit') / 2;
}

/** How many LoRAs of its own give a workflow a style or a trick. */
export function extrasOf({ copies }: ListedWorkflow): number {
  const { workflow } = copies[0].found;
  const slots = workflow ? slotsOf(workflow.graph) : [];
  return slots.filter(
    ({ category, file }) => category === 'LoRA' && !SPEED_LORA.test(file.replace(/z.image.turbo/i, '')),
  ).length;
}

function loadsBareModel({ copies }: ListedWorkflow): boolean {
  const { workflow, model } = copies[0].found;
  return slotsOf(workflow?.graph ?? {}).some(({ file, loader }) => file === model && loader === 'UNETLoader');
}

function plainestFirst(a: ListedWorkflow, b: ListedWorkflow): number {
  const bySource = SOURCE_ORDER.indexOf(a.source) - SOURCE_ORDER.indexOf(b.source);
  return bySource || extrasOf(a) - extrasOf(b) || b.copies[0].found.usage - a.copies[0].found.usage;
}

/** Such an entry asks for the built-in graph. */
function namesEncoders(entry: Entry | undefined): boolean {
  const vae = textOf(entry?.data.vae).toLowerCase();
  return listOf(entry?.data.text_encoders).length > 0 && vae !== '' && vae !== 'integrated';
}

function keyOf(name: string): string {
  return withForwardSlashes(name.trim())
    .normalize('NFC')
    .toLowerCase()
    .replace(/\.(?:json|png)$/, '');
}
