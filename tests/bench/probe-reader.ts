/** Start Troupe with these to use `readProbe`. */
export const nodeOptions = ['--import', new URL('probe.js', import.meta.url).href];
let readings = 0;

/** `{cpuSeconds, mb}`. After a reading that `watches`, the next also has the worst `peakMb` and `delayMs` since. */
export async function readProbe({ program }, { watches = false } = {}) {
  const label = ++readings;
  program.child.stdin.write(JSON.stringify({ label, watches }));
  const [, json] = await program.until('the probe', () => new RegExp(`probe ${label} (.+)\n`).exec(program.stdout));
  return JSON.parse(json);
}
