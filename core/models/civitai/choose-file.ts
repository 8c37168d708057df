import { UserError } from '../../base/common/errors.js';
import { withoutExtension } from '../../base/common/model-names.js';
import type { ModelType } from '../index/model.js';
import { sha256Of } from '../index/model-values.js';
import { fileWithHash, type Release, type VersionFile } from './bodies.js';
import { archivedError } from './refusals.js';
import { labelOf, type Reference } from './source.js';

const TYPES = new Map<string, ModelType>([
  ['LORA', 'lora'],
  ['LoCon', 'lora'],
  ['DoRA', 'lora'],
  ['Checkpoint', 'checkpoint'],
  ['TextualInversion', 'embedding'],
]);
const WEIGHTS = ['Model', 'Pruned Model', 'Negative', 'Diffusion Model', 'UNet'];
/** What Civitai gives for a link to a GGUF file that names none. */
const USUAL_QUANTISATION = 'Q4_K_M';
const SAFETENSORS = /\.safetensors$/i;

export interface ChosenFile {
  type: ModelType;
  versionId: number;
  fileId: number;
  /** As its uploader spelled it. */
  name: string;
  /** In bytes. Civitai gives KiB, so it may be a little off. */
  size: number;
  sha256: string;
}

export function chooseFile({ version, listing }: Release, reference: Reference): ChosenFile {
  const what = `version ${version.id}`;
  const type = TYPES.get(listing.type);
  if (!type) {
    const kinds = 'Troupe keeps LoRAs, checkpoints, diffusion models and embeddings';
    throw new UserError('invalid_request', `On Civitai, ${what} is of the type ${listing.type}. ${kinds}.`);
  }
  if (listing.mode === 'Archived') throw archivedError(what);

  const { hash, fileId, traits = {} } = reference;
  const trait = (file: VersionFile, name: string): unknown => (name === 'type' ? file.type : file.metadata?.[name]);
  const listed = listing.modelVersions.find(({ id }) => id === version.id)?.files ?? [];
  // Only the model's listing says which quantisation a file is.
  const withTraits = (file: VersionFile): VersionFile => ({
    ...file,
    metadata: { ...listed.find(({ id }) => id === file.id)?.metadata, ...file.metadata },
  });
  const [file] = version.files
    .map(withTraits)
    .filter((each) => WEIGHTS.includes(each.type) && withoutExtension(each.name) !== each.name)
    .filter((each) => (!fileId || each.id === fileId) && (!hash || fileWithHash({ ...version, files: [each] }, hash)))
    .filter((each) => Object.entries(traits).every(([name, value]) => trait(each, name) === value))
    .sort((a, b) => rank(b) - rank(a));
  if (!file) {
    const asked = labelOf({ ...reference, versionId: version.id });
    throw new UserError('not_found', `Civitai lists no model file for ${asked}. Look at its page for what it offers.`);
  }
  if (file.pickleScanResult === 'Danger' || file.virusScanResult === 'Danger') {
    throw new UserError('forbidden', `Civitai's scan found the file of ${what} dangerous, so it was not downloaded.`);
  }
  const sha256 = sha256Of(file.hashes?.SHA256);
  if (!sha256) {
    throw new UserError('unavailable', `Civitai has no hash for ${what} yet to check it against. Try again later.`);
  }
  const isBare = type === 'checkpoint' && (/\.gguf$/i.test(file.name) || /Diffusion|UNet/.test(file.type));
  const size = Math.round(file.sizeKB * 1024);
  return {
    type: isBare ? 'diffusion_model' : type,
    versionId: version.id,
    fileId: file.id,
    name: file.name,
    size,
    sha256,
  };
}

/** Safetensors come first because loading a pickle can run code. */
function rank({ name, primary, metadata }: VersionFile): number {
  return (SAFETENSORS.test(name) ? 4 : 0) + (primary ? 2 : 0) + (metadata?.quantType === USUAL_QUANTISATION ? 1 : 0);
}
