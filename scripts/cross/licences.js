// What is compiled into the binaries has no folder of its own in the zip to bring its licence.
import { join } from 'node:path';

const SOURCES = `alcove-arm.node is built from native/ in Alcove's repository, and is under Alcove's licence.

node_sqlite3.node is built from the npm packages sqlite3 (BSD, see node_modules/sqlite3) and node-addon-api (MIT).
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
