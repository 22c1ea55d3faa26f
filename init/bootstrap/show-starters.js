// The end of `npm start`: applies the starter manifests, and shows a search and a mounted folder.
import { spawnSync } from 'node:child_process';
import { homedir } from 'node:os';
import { join } from 'node:path';

const MOUNT = 'Alcove/licences';
const LINES_SHOWN = 5;

const NEXT_STEPS = `Next, for your own files:

  npm link                put \`alcove\` on your PATH (it may need sudo)
  cd ~ && alcove init     find your music, photos, disks and games
  alcove apply            index and mount them
  alcove serve            search them in a browser

To undo all this, in this folder:

  npx alcove rm --keep-manifests system licences`;

const alcove = (...args) => spawnSync(process.execPath, ['dist/bin/alcove.cjs', ...args], { stdio: 'inherit' }).status;

/** Runs in a built checkout. Returns the exit code of `apply`. */
export function showStarters() {
  console.log('Applying the manifests in manifests/.\n');
  const status = alcove('apply', '-f', 'manifests') ?? 1;

  const search = ['find', '--in', 'system', '--limit', String(LINES_SHOWN), 'readme'];
  console.log(`\nEvery name in /usr/share can now be searched:\n\n$ npx alcove ${search.join(' ')}`);
  alcove(...search);

  if (status === 0) showMount();
  else console.log('\nNot all of that worked. `npx alcove doctor` says what this machine lacks.');
  console.log(`\n${NEXT_STEPS}`);
  return status;
}

function showMount() {
  const { stdout } = spawnSync('ls', ['-lh', join(homedir(), MOUNT)], { encoding: 'utf8' });
  // The first line is the total.
  const lines = stdout.trimEnd().split('\n').slice(1);
  console.log(`\nThis folder is a search too. It has licence texts from all over the system, and none was copied:\n`);
  console.log([`$ ls -lh ~/${MOUNT}`, ...lines.slice(0, LINES_SHOWN)].join('\n'));
  if (lines.length > LINES_SHOWN) console.log(`and ${lines.length - LINES_SHOWN} more`);
}
