import { monitorEventLoopDelay } from 'node:perf_hooks';
import { isMainThread } from 'node:worker_threads';

// Loaded into the program under measurement, where it answers each line on stdin. See probe-reader.ts.
if (isMainThread) {
  const delays = monitorEventLoopDelay({ resolution: 5 });
  let peak = 0;
  process.stdin.on('data', (line) => {
    const { label, watches } = JSON.parse(line);
    const { user, system } = process.cpuUsage();
    const rss = process.memoryUsage.rss();
    const reading = { cpuSeconds: (user + system) / 1e6, mb: rss / 1e6, peakMb: peak / 1e6, delayMs: delays.max / 1e6 };
    console.log(`probe ${label} ${JSON.stringify(reading)}`);
    delays.reset();
    peak = rss;
    // Only the first call enables it.
    if (!watches || !delays.enable()) return;
    setInterval(() => {
      peak = Math.max(peak, process.memoryUsage.rss());
    }, 10);
  });
}
