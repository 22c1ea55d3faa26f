// `npm run test:quick`: builds, and runs the tests that need no system package, no mount and no root.
import { prepare, run } from './prepare.js';

prepare([]);
run(process.execPath, ['test/run.js', '--quick', ...process.argv.slice(2)]);
