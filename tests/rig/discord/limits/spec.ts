import { readFileSync } from 'node:fs';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { sharedData } from '../../shared-data.js';
import { invalid } from '../refusals.js';

const specPath = sharedData('discord/openapi.json');
const validators = new Map();
let ajv = null;
let compilingMs = 0;

export const hasSpec = specPath !== undefined;

/** Compiling blocks the rig, and that time must not count against a bot's deadline. */
export const timeSpentCompiling = () => compilingMs;

function loadSpec() {
  const { schemas } = JSON.parse(readFileSync(specPath, 'utf8')).components;
  // The description refuses these two forms, which Discord takes and discord.js sends.
  schemas.MessageAttachmentRequest.properties.id = { type: ['string', 'integer'] };
  schemas.ApplicationCommandUpdateRequest.properties.default_member_permissions = { type: ['string', 'null'] };
  const options = { strict: false, validateSchema: false, validateFormats: false, inlineRefs: false, meta: false };
  return new Ajv2020({ ...options, code: { optimize: false } }).addSchema({ components: { schemas } }, 'discord');
}

function validatorFor(name) {
  if (!validators.has(name)) {
    const startedAt = performance.now();
    ajv ??= loadSpec();
    validators.set(name, ajv.getSchema(`discord#/components/schemas/${name}`));
    compilingMs += performance.now() - startedAt;
  }
  return validators.get(name);
}

export function checkAgainstSpec(settings, schemaName, body) {
  if (!hasSpec || !settings.checkSpec) return;
  const validate = validatorFor(schemaName);
  if (validate(body)) return;
  // Every branch of a union complains. The one that got furthest is the one that was meant.
  const depth = ({ instancePath }) => instancePath.split('/').length - (instancePath.endsWith('/type') ? 0.5 : 0);
  const [error] = validate.errors.toSorted((a, b) => depth(b) - depth(a));
  invalid(error.instancePath.replaceAll('/', '.'), `${error.message} (${schemaName})`);
}
