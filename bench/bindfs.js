/** Mounts a folder through bindfs with the options that make it fastest, and returns the mount point. */
export async function bindfs(bench, source, at) {
  const options = ['-f', '--multithreaded', '--xattr-none', '--no-allow-other', '-o', 'big_writes,kernel_cache'];
  bench.start('bindfs', [...options, source, bench.mkdir(at)]);
  await bench.until(() => bench.mounts().some(({ path }) => path === bench.path(at)));
  return at;
}
