/** `/metrics` as an object from series, such as `troupe_jobs_total{status="done"}`, to value. */
export async function readMetrics(troupe) {
  const lines = (await troupe.get('/metrics')).bytes.toString().split('\n');
  const series = lines.filter((line) => /^\w/.test(line)).map((line) => line.match(/^(.*) (\S+)$/));
  return Object.fromEntries(series.map(([, name, value]) => [name, Number(value)]));
}
