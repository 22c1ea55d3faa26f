import { setTimeout as sleep } from 'node:timers/promises';

/** Declares and applies a live database, waits until it has been compared with the disk, and gives its worker's id. */
export async function startLiveWorker(bench, dirs, launcher = []) {
  bench.declare('Database', 'bench', { dirs, refresh: 'live' });
  await bench.time([...launcher, ...bench.command('apply')]);
  const { pid } = (await bench.json(['status'])).resources[0];
  const isFollowing = async () => {
    const { stdout } = await bench.alcove(['logs', 'bench']);
    return /following changes to/.test(stdout.slice(stdout.lastIndexOf('ended') + 1));
  };
  await bench.until(async () => (await isFollowing()) || sleep(500), 300_000);
  return pid;
}
