import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const pages = readdirSync(join(ROOT, 'docs')).filter((name) => name.endsWith('.md'));
const documents = ['README.md', 'api/console/README.md', ...pages.map((name) => join('docs', name))];
const read = (path) => readFileSync(join(ROOT, path), 'utf8');
const anchorsOf = (path) =>
  [...read(path).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

it('links only to files and headings that exist', () => {
  const broken = documents.flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)/g)].flatMap(([link, file, anchor]) => {
      const target = file ? join(dirname(page), file) : page;
      return existsSync(join(ROOT, target)) && (!anchor || anchorsOf(target).includes(anchor))
        ? []
        : `${page}: ${link}`;
    }),
  );
  expect(broken).toEqual([]);
});

it('lists every page in the README', () => {
  expect(pages.filter((name) => !read('README.md').includes(`(docs/${name})`))).toEqual([]);
});

it('stays a short manual', () => {
  expect(pages.length).toBeLessThanOrEqual(18);
});

/** The paths that `files` mention and that are not in the repository. */
const missingPaths = (files, pattern) =>
  files.flatMap((file) =>
    (read(file).match(pattern) ?? []).filter((path) => !existsSync(join(ROOT, path))).map((path) => `${file}: ${path}`),
  );

it('names only source files and folders that exist', () => {
  expect(missingPaths(documents, /(?<=`)(core|bot|commands|api|app|cli|tests|deploy)\/[\w./-]+(?=`)/g)).toEqual([]);
});

it('is named in the source only by pages that exist', () => {
  const source = ['core', 'bot', 'commands', 'api', 'app', 'cli', 'deploy'].flatMap((folder) =>
    readdirSync(join(ROOT, folder), { encoding: 'utf8', recursive: true })
      .filter((name) => /\.(tsx?|service)$/.test(name))
      .map((name) => join(folder, name)),
  );
  expect(missingPaths([...source, '.env.example', 'docker-compose.yml'], /\bdocs\/[\w-]+\.md/g)).toEqual([]);
});
