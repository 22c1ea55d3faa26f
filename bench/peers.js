import { execFileSync } from 'node:child_process';
import { hasProgram } from '../init/bootstrap/system-packages.js';

// updatedb is in sbin, which an ordinary user's PATH lacks.
process.env.PATH += ':/usr/sbin:/sbin';

/** Installs the Debian package of each program that is missing: `{ plocate: 'plocate' }`. */
export function installPeers(peers) {
  const packages = [
    ...new Set(
      Object.keys(peers)
        .filter((program) => !hasProgram(program))
        .map((program) => peers[program]),
    ),
  ];
  if (packages.length === 0) return;
  console.error(`Installing ${packages.join(', ')} with apt-get, for the benchmark.`);
  for (const args of [['update'], ['install', '-y', '--no-install-recommends', ...packages]]) {
    const [program, ...rest] = [...(process.getuid() === 0 ? [] : ['sudo']), 'apt-get', ...args];
    execFileSync(program, rest, { stdio: ['inherit', 2, 2] });
  }
}
