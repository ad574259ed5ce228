// Preloaded into a measured process: reports its peak resident memory, in kilobytes.
const { existsSync, readFileSync, writeSync } = require('node:fs');

process.on('exit', () => {
  // On Linux, maxRSS also counts the parent at the time of the fork.
  const status = existsSync('/proc/self/status') ? readFileSync('/proc/self/status', 'utf8') : '';
  writeSync(2, `peak ${/VmHWM:\s*(\d+)/.exec(status)?.[1] ?? process.resourceUsage().maxRSS}\n`);
});
