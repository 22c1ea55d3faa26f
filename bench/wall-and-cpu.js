import fs from 'node:fs';

/** Linux counts processor time in hundredths of a second, so the work that is measured must take many of those. */
const TICK_MS = 10;

/** `first` is the number of the first of two fields in /proc/PID/stat: user time, then system time. */
export function cpuMs(pid, first) {
  const text = fs.readFileSync(`/proc/${pid}/stat`, 'utf8');
  const fields = text.slice(text.lastIndexOf(')') + 2).split(' ');
  return (Number(fields[first - 3]) + Number(fields[first - 2])) * TICK_MS;
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/**
 * Like `bench.compare`, and also reports processor time: the command's and its server's together.
 * A side is `{ command, server? }`. `server` gives the id of the process that serves the command's mount.
 */
export async function compareWallAndCpu(bench, { work, against, target, ours, theirs, ...options }) {
  const used = { ours: [], theirs: [] };
  const measured =
    (side, { command, server }) =>
    async () => {
      // Fields 16 and 17 are for this process's children that have ended.
      const total = () => cpuMs('self', 16) + (server ? cpuMs(server(), 14) : 0);
      const before = total();
      const wall = await bench.time(command);
      used[side].push(total() - before);
      return wall;
    };
  await bench.compare({
    work,
    against,
    target,
    ours: measured('ours', ours),
    theirs: measured('theirs', theirs),
    ...options,
  });
  // The first run of each side only warms the caches.
  const [oursMs, theirsMs] = [median(used.ours.slice(1)), median(used.theirs.slice(1))];
  bench.report({ work: `${work}: CPU`, against, target, unit: 'ms', ours: oursMs, theirs: theirsMs });
}
