import type { FoundWorkflow } from '../../comfy/discovery/found-workflow.js';
import { type Family, familyOf } from '../families/families.js';
import { type Kinship, slotsOf } from './fit.js';
import { stemOf } from './model-stem.js';

/** These need a loader of their own, which no template has. */
const UNLOADABLE = /(?<![a-z])(?:nf4|svdq)/i;

/** What is known of a file on a server. */
export interface Pedigree {
  family: Family | undefined;
  /** Its base model as Civitai calls it. */
  label: string | undefined;
}

/** Which of the servers' models may stand in for which of the templates'. */
export function kinshipOf(templates: readonly FoundWorkflow[], pedigreeOf: (file: string) => Pedigree): Kinship {
  const familyOfWanted = remembered((file) => familyOf(file));
  const about = remembered((file) => ({ ...pedigreeOf(file), stem: stemOf(file) }));
  const stems = new Set<string>();
  /** By family, the model that its fine-tunes are taken to come from. `flux1-canny-dev` is not one. */
  const ancestors = new Map<string, string>();
  /** By architecture, the most used model that draws. */
  const usual = new Map<string, string>();
  for (const { workflow, model } of templates.toSorted(drawingFirst)) {
    for (const { category, file } of workflow ? slotsOf(workflow.graph) : []) {
      if (category !== 'checkpoint') continue;
      stems.add(stemOf(file));
      const family = familyOfWanted(file);
      if (!family) continue;
      if (!ancestors.has(family.id)) ancestors.set(family.id, stemOf(file));
      const draws = workflow?.purpose === 'draw' && file === model;
      if (draws && !usual.has(shapeOf(family))) usual.set(shapeOf(family), stemOf(file));
    }
  }

  return {
    areStrangers(wanted, file): boolean {
      const [ours, theirs] = [familyOfWanted(wanted), about(file).family];
      if (!ours || !theirs) return false;
      const areBothKnown = !ours.variantUnknown && !theirs.variantUnknown;
      return areBothKnown ? ours.id !== theirs.id : ours.architecture !== theirs.architecture;
    },

    fineTunesOf(wanted, found, files): string[] {
      // In somebody's own workflow the model is a choice, and no other will do.
      if (found.source !== 'template') return [];
      const ours = familyOfWanted(wanted);
      const ourStem = stemOf(wanted);
      const labels = wanted === found.model ? found.modelLabels.map(plain) : [];
      return files.filter((file) => {
        const { family, label, stem } = about(file);
        if (stems.has(stem) || UNLOADABLE.test(file)) return false;
        // For a model that is newer than Troupe's families.
        if (!family || !ours) return !family && !ours && label !== undefined && labels.includes(plain(label));
        if (!family.variantUnknown) return family.id === ours.id && ancestors.get(ours.id) === ourStem;
        return found.workflow?.purpose === 'draw' && usual.get(shapeOf(family)) === ourStem;
      });
    },
  };
}

/** Models of one shape load into each other's workflows, though their best settings may differ. */
function shapeOf({ architecture, loraSize }: Family): string {
  return `${architecture} ${loraSize}`;
}

function drawingFirst(a: FoundWorkflow, b: FoundWorkflow): number {
  return Number(b.workflow?.purpose === 'draw') - Number(a.workflow?.purpose === 'draw') || b.usage - a.usage;
}

function plain(label: string): string {
  return label.toLowerCase().replace(/[^a-z0-9]/g, '');
}

function remembered<Value>(compute: (file: string) => Value): (file: string) => Value {
  const values = new Map<string, Value>();
  return (file) => {
    if (!values.has(file)) values.set(file, compute(file));
    return values.get(file) as Value;
  };
}
