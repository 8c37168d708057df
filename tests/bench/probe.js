import { monitorEventLoopDelay } from 'node:perf_hooks';
import { isMainThread } from 'node:worker_threads';

// Loaded into the program under measurement. Each line on stdin is answered with the worst since the line before.
if (isMainThread) {
  const delays = monitorEventLoopDelay({ resolution: 5 });
  let start = process.memoryUsage.rss();
  let peak = start;
  delays.enable();
  setInterval(() => {
    peak = Math.max(peak, process.memoryUsage.rss());
  }, 10).unref();
  process.stdin.on('data', (label) => {
    console.log(`probe ${String(label).trim()} ${delays.max / 1e6} ${(peak - start) / 1e6}`);
    delays.reset();
    start = process.memoryUsage.rss();
    peak = start;
  });
}
