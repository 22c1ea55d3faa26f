const OPTIONS = ['-f', '--xattr-none', '--no-allow-other', '-o', 'big_writes,kernel_cache'];

/** The process id of the bindfs at each mount point. */
export const bindfsAt = new Map();

/** Mounts a folder through bindfs, and returns the mount point. */
export async function bindfs(bench, source, at, threading = ['--multithreaded']) {
  bindfsAt.set(at, bench.start('bindfs', [...OPTIONS, ...threading, source, bench.mkdir(at)]).pid);
  await bench.until(() => bench.mounts().some(({ path }) => path === bench.path(at)));
  return at;
}

/** Threads can cost one serial client more than they give, so bindfs is tried both ways. `measure` times the work on a mount. */
export async function quickerBindfs(bench, source, measure) {
  const sides = [await bindfs(bench, source, 'threaded'), await bindfs(bench, source, 'plain', [])];
  const best = [Infinity, Infinity];
  for (const nth of [0, 1, 0, 1]) best[nth] = Math.min(best[nth], await measure(sides[nth]));
  return sides[best[0] < best[1] ? 0 : 1];
}
