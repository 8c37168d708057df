import { once } from 'node:events';
import { createServer } from 'node:http';

const MAX_LIMIT = 1000;
const MAX_NUMBERED_PAGE = 1000;
const READS_PER_SECOND = 10;

function numberFilter(written) {
  const least = /^(?:>=(\d+)|(\d+)\.\.)$/.exec(written);
  return least && ((row) => row.post_count >= Number(least[1] ?? least[2]));
}
const PAIR_FILTERS = { 'search[status]': (status) => (row) => row.status === status };
const LISTS = {
  '/tags.json': ['tags', { 'search[post_count]': numberFilter }],
  '/tag_aliases.json': ['aliases', PAIR_FILTERS],
  '/tag_implications.json': ['implications', PAIR_FILTERS],
};

/**
 * Danbooru's three lists, with its paging and its rate limit. Rows get ids in the order given.
 * `intercept(request)` may answer `{status, headers, body}` in the server's place, or `'hang'`.
 */
export async function startDanbooru({ tags = [], aliases = [], implications = [] } = {}) {
  const numbered = (rows) => rows.map((row, at) => ({ id: (at + 1) * 3, ...row })).reverse();
  const pairs = (rows) =>
    numbered(
      rows.map(([antecedent_name, consequent_name, status = 'active']) => ({
        antecedent_name,
        consequent_name,
        status,
      })),
    );
  const data = {
    tags: numbered(tags.map((tag) => ({ category: 0, is_deprecated: false, words: tag.name.split('_'), ...tag }))),
    aliases: pairs(aliases),
    implications: pairs(implications),
  };
  const danbooru = { requests: [], violations: [], intercept: undefined };

  function refuse(status, message) {
    danbooru.violations.push(message);
    return { status, body: { success: false, message } };
  }

  function answer({ method, path, query, agent, at }) {
    if (method !== 'GET' || !LISTS[path]) return refuse(404, `No ${method} ${path}.`);
    if (!/^\w+\/\d/.test(agent)) return refuse(403, 'The client does not say what it is.');
    if (danbooru.requests.filter((other) => other.at > at - 1000).length > READS_PER_SECOND)
      return refuse(429, 'Too many reads.');
    const [list, known] = LISTS[path];
    const { limit = '20', page = '1', ...search } = query;
    const filters = Object.entries(search).map(([key, value]) => known[key]?.(value));
    if (!filters.every(Boolean)) return refuse(400, `Unknown search: ${JSON.stringify(search)}.`);
    const [, side, number] = /^([ab]?)(\d+)$/.exec(page) ?? [];
    if (!number || (!side && Number(number) > MAX_NUMBERED_PAGE)) return refuse(410, `No page ${page}.`);
    const size = Math.min(Number(limit), MAX_LIMIT);
    const rows = data[list].filter((row) => filters.every((holds) => holds(row)));
    if (side === 'b') return { body: rows.filter(({ id }) => id < Number(number)).slice(0, size) };
    if (side === 'a') return { body: rows.filter(({ id }) => id > Number(number)).slice(-size) };
    return { body: rows.slice((Number(number) - 1) * size, Number(number) * size) };
  }

  const server = createServer(({ method, url, headers: sent }, response) => {
    const { pathname: path, searchParams } = new URL(url, danbooru.url);
    const request = {
      method,
      path,
      query: Object.fromEntries(searchParams),
      agent: sent['user-agent'] ?? '',
      at: Date.now(),
    };
    danbooru.requests.push(request);
    const reply = danbooru.intercept?.(request) || answer(request);
    if (reply === 'hang') return;
    const { status = 200, headers = {}, body = {} } = reply;
    response.writeHead(status, { 'content-type': 'application/json', ...headers });
    response.end(typeof body === 'string' ? body : JSON.stringify(body));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  danbooru.url = `http://127.0.0.1:${server.address().port}`;
  danbooru.close = () => {
    server.closeAllConnections();
    return new Promise((resolve) => server.close(resolve));
  };
  return danbooru;
}
