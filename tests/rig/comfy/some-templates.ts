import { recordedTemplate, recordedText, recordingsAvailable, templateFiles } from './recordings.js';

/** Options for a simulated server with only these of the recorded templates, and their files. It starts sooner. */
export function withTemplates(names, options = {}) {
  if (!recordingsAvailable()) return options;
  const index = JSON.parse(recordedText('templates-index.json')).map((category) => ({
    ...category,
    templates: category.templates.filter(({ name }) => names.includes(name)),
  }));
  const templates = { index, files: Object.fromEntries(names.map((name) => [name, recordedTemplate(name)])) };
  return { recorded: true, templates, files: templateFiles(...names), ...options };
}
