// `npm start`: sets up, builds, and applies the starter manifests.
import { spawnSync } from 'node:child_process';
import { prepare, PRODUCT_NEEDS } from './prepare.js';

prepare(PRODUCT_NEEDS);
console.log('Applying the manifests in manifests/.\n');
const { status } = spawnSync(process.execPath, ['dist/bin/alcove.cjs', 'apply', '-f', 'manifests'], {
  stdio: 'inherit',
});

console.log(`
${status === 0 ? 'Try these, in this folder:' : 'Not all of that worked; `npx alcove doctor` says what this machine lacks. Then try:'}

  ls ~/Alcove/licences           a folder made from a search
  npx alcove find copyright      search the index
  npx alcove status              what is up, and why
  npm link                       put \`alcove\` on your PATH (it may need sudo)
  alcove init ~/alcove           start manifests of your own

To undo it:

  npx alcove down                unmount; \`npx alcove apply\` brings it back
  npx alcove rm system licences  also delete the index and the two manifests`);
process.exit(status ?? 1);
