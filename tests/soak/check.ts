import { budgets } from './budgets.js';

const LABEL = /lighthouse \d+ north/;
const UUID = /[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}/g;

/** Every broken promise in a soak's evidence, a sentence each. */
export function violationsIn(evidence) {
  return [
    ...evidence.mishaps,
    ...acceptance(evidence),
    ...endings(evidence),
    ...filing(evidence),
    ...storage(evidence),
    ...leaks(evidence),
    ...budgets(evidence)
      .filter(({ value, limit }) => !(value <= limit))
      .map(({ name, value, limit }) => `Over budget: ${name} is ${value.toFixed(2)}, and the limit is ${limit}.`),
  ];
}

function groupBy(items, keyOf) {
  const groups = new Map();
  for (const item of items) if (!groups.get(keyOf(item))?.push(item)) groups.set(keyOf(item), [item]);
  return (key) => groups.get(key) ?? [];
}

function* acceptance({ orders, requests, jobRows }) {
  const requestsFor = groupBy(requests, ({ label }) => label);
  const jobsOf = groupBy(jobRows, ({ request_id }) => request_id);
  for (const { label, count: asked, answer, isErased, isChannelGone } of orders) {
    const count = isErased ? 0 : asked;
    const found = requestsFor(label).flatMap(({ id }) => jobsOf(id)).length;
    const fate = answer === undefined ? 'never answered' : `answered with "${answer}"`;
    // Discord takes no answer for a channel that went while the command was on its way.
    if (found === 0 && answer === undefined && isChannelGone) continue;
    if (found !== count) yield `"${label}" was ${fate}, and SQLite has ${found} of its ${count} jobs.`;
  }
}

function* endings({ orders, requests, jobRows, messages }) {
  const jobsOf = groupBy(jobRows, ({ request_id }) => request_id);
  const messagesFor = groupBy(messages, ({ text }) => LABEL.exec(text)?.[0]);
  const postsOf = groupBy(
    messages.flatMap(({ attachments }) => attachments),
    (name) => name.replace(/\.\w+$/, ''),
  );
  const ordersFor = groupBy(orders, ({ label }) => label);
  for (const request of requests) {
    const { id, label, delivery, delivery_error: reason } = request;
    const [jobs, shown] = [jobsOf(id), messagesFor(label)];
    for (const job of jobs) {
      const posts = postsOf(job.id).length;
      if (job.status !== 'done' && !(job.status === 'failed' && job.error))
        yield `Job ${job.id} is ${job.status}, with neither an image nor a reason.`;
      if (posts > 1) yield `The image of job ${job.id} was posted ${posts} times.`;
    }
    const [{ isCutOff, isChannelGone, acceptsDms, memberId } = {}] = ordersFor(label);
    const isStranded = isChannelGone || (request.private && isCutOff);
    if (request.private && shown.some(({ isEphemeral, recipientId }) => !isEphemeral && !recipientId))
      yield `"${label}" was shown in public.`;
    if (shown.some(({ recipientId }) => recipientId && !(isStranded && recipientId === memberId)))
      yield `"${label}" is in a direct message where it does not belong.`;
    if (delivery === 'undeliverable' && reason && isStranded && !acceptsDms) continue;
    // Its result went down with the channel.
    if (delivery === 'delivered' && isChannelGone && shown.length === 0) continue;
    const reachable = shown.filter(({ isEphemeral, isProgress }) => !(isStranded && isEphemeral && isProgress));
    if (delivery === 'delivered') yield* result(request, jobs, reachable);
    else yield `"${label}" was not delivered: it is ${delivery} (${reason ?? 'no reason given'}).`;
  }
}

function* result({ label, message_id }, jobs, shown) {
  const results = shown.filter(({ isProgress }) => !isProgress);
  if (results.length !== 1) yield `"${label}" has ${results.length} results on Discord.`;
  if (results.length < shown.length) yield `"${label}" left a message that still shows progress.`;
  const message = results.find(({ id }) => id === message_id);
  if (!message) yield `"${label}" is recorded as delivered in a message that does not hold its result.`;
  for (const { id, status } of jobs) {
    if (status === 'done' && !message?.attachments.some((name) => name.startsWith(id)))
      yield `The image of job ${id} was lost on its way to Discord.`;
    if (status === 'failed' && !/failed: \S/i.test(message?.text ?? ''))
      yield `The failure of job ${id} was not explained on Discord.`;
  }
}

function* filing({ jobRows, styleId, orders, messages }) {
  for (const { id, status, style_id } of jobRows) {
    if (status === 'done' && style_id !== styleId) yield `The image of job ${id} is filed under a style's old id.`;
  }
  const erased = new Set(orders.flatMap(({ label, isErased }) => (isErased ? label : [])));
  for (const { text, attachments, isEphemeral } of messages) {
    const label = LABEL.exec(text)?.[0];
    if (erased.has(label) && attachments.length > 0 && !isEphemeral) yield `"${label}" is still shown, though erased.`;
  }
}

function* storage({ jobRows, files }) {
  const unclaimed = new Map(files.map(({ name, bytes }) => [name, bytes]));
  for (const { id, file, bytes } of jobRows.filter(({ status }) => status === 'done')) {
    if (unclaimed.get(`images/${file}`) !== bytes) yield `The image of job ${id} is not whole on disk.`;
    unclaimed.delete(`images/${file}`);
  }
  for (const name of unclaimed.keys()) if (/^images\/|\.partial$/.test(name)) yield `${name} is a stray file.`;
}

function* leaks({ texts, secrets, interactionTokens }) {
  const tokens = new Set(interactionTokens);
  for (const { where, text } of texts) {
    for (const [name, secret] of Object.entries(secrets)) if (text.includes(secret)) yield `${name} is in ${where}.`;
    if (text.match(UUID)?.some((found) => tokens.has(found))) yield `An interaction token is in ${where}.`;
  }
}
