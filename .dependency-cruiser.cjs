const forbid = (name, comment, from, to) => ({ name, comment, severity: 'error', from, to });

/** Matches a package whether or not it is installed: an import that does not resolve keeps its bare name. */
const packages = (...names) => `(^|node_modules/)(${names.join('|')})(/|$)`;

const SOURCE = '^(core|bot|commands|api|app|cli)/';
const CONSOLE = '^api/console/';
const DIRECTION = 'Imports point one way: cli -> app -> commands -> bot -> core, and app -> api -> core.';
/** Each area of core imports only those before it. */
const AREAS = ['base', 'comfy', 'library', 'planning', 'models', 'rendering', 'curation', 'members'];
const laterThan = (index) => [...AREAS.slice(index + 1).map((area) => `${area}/`), 'services'].join('|');

module.exports = {
  forbidden: [
    forbid('core-direction', DIRECTION, { path: '^core/' }, { path: '^(bot|commands|api|app|cli)/' }),
    forbid('bot-direction', DIRECTION, { path: '^bot/' }, { path: '^(commands|api|app|cli)/' }),
    forbid('commands-direction', DIRECTION, { path: '^commands/' }, { path: '^(api|app|cli)/' }),
    forbid('api-direction', DIRECTION, { path: '^api/' }, { path: '^(bot|commands|app|cli)/' }),
    forbid('app-direction', DIRECTION, { path: '^app/' }, { path: '^cli/' }),
    ...AREAS.map((area, index) =>
      forbid(
        'area-order',
        `Each area imports only those before it: ${AREAS.join(', ')}.`,
        { path: `^core/${area}/` },
        { path: `^core/(${laterThan(index)})` },
      ),
    ),
    forbid(
      'only-known-areas',
      'Put the file into one of the areas of core.',
      { path: SOURCE },
      { path: '^core/', pathNot: `^core/(${laterThan(-1)})` },
    ),
    forbid(
      'core-knows-no-surface',
      'Every surface shares the rules in core, so they depend on none.',
      { path: '^core/' },
      { path: packages('discord\\.js', '@discordjs', 'fastify', '@fastify', 'fastify-type-provider-zod') },
    ),
    forbid(
      'bullmq-only-in-queue',
      'Only core/rendering/queue knows which queue runs the work.',
      { path: SOURCE, pathNot: '^core/rendering/queue/' },
      { path: packages('bullmq') },
    ),
    forbid(
      'console-imports-only-types',
      "The console runs in a browser. It shares the API's types, and none of its code.",
      { path: CONSOLE },
      { path: '^api/', pathNot: CONSOLE, dependencyTypesNot: ['type-only'] },
    ),
    forbid('console-knows-only-api', 'The console is a client of the API.', { path: CONSOLE }, { path: '^core/' }),
    forbid(
      'server-knows-no-console',
      'The server only hands out the built console.',
      { path: SOURCE, pathNot: CONSOLE },
      { path: CONSOLE },
    ),
    forbid('no-file-cycle', 'Move what both files need into a third.', { path: SOURCE }, { circular: true }),
    {
      ...forbid(
        'no-core-folder-cycle',
        'Move what both folders need into one of them, or into core/base.',
        { path: '^core/[^/]+/[^/]+$' },
        { path: '^core/[^/]+/[^/]+', circular: true },
      ),
      scope: 'folder',
    },
    forbid(
      'core-subfolders-are-private',
      'The search for cycles between folders does not see an import that ends in a subfolder.',
      { path: '^core/([^/]+/[^/]+)/' },
      { path: '^core/[^/]+/[^/]+/[^/]+/', pathNot: '^core/$1/' },
    ),
    forbid('no-tests-in-source', 'The tests are not shipped.', { path: SOURCE }, { path: '^tests/' }),
    forbid(
      'no-unresolved',
      'The other rules cannot see where such an import leads.',
      { path: SOURCE },
      { couldNotResolve: true },
    ),
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    // Type-only imports count.
    tsPreCompilationDeps: true,
    enhancedResolveOptions: {
      exportsFields: ['exports'],
      conditionNames: ['import', 'require', 'node', 'default', 'types'],
    },
  },
};
