// What is compiled into the binaries has no folder of its own to bring its licence.
import { join } from 'node:path';

const SOURCES = `The programs and addons named alcove-* are built from native/ in Alcove's repository, and are under Alcove's licence.

SQLite's addon is built from the npm packages sqlite3 (BSD, see dist/BUNDLED-LICENSES.txt) and node-addon-api (MIT).
It holds SQLite, which is in the public domain, and parts of LLVM's libc++, libc++abi and libunwind (Apache 2.0 with
the LLVM exception, which asks for no notice in a compiled program).

serialport's addon is its own build, with node-addon-api. Its licence is in node_modules/@serialport/bindings-cpp.
`;

/** Names, each with a path or contents. */
export function nativeLicences(root) {
  return [
    ['SOURCES.txt', Buffer.from(SOURCES)],
    ['node-addon-api-LICENSE.txt', join(root, 'node_modules/node-addon-api/LICENSE.md')],
  ];
}
