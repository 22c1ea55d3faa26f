// What is compiled into the binaries has no folder of its own in the zip to bring its licence.
import fs from 'node:fs';
import { join } from 'node:path';

const SOURCES = `libfuse.so.2 is libfuse 2.9.9, unchanged, from the package libfuse2 of Debian 11 for armhf.
It is under the LGPL 2.1, and is loaded dynamically, so you can put another build in its place.
Source: https://github.com/libfuse/libfuse/releases/tag/fuse-2.9.9, and Debian's source package fuse

fuse-arm.node is built from the npm package fuse-native (MIT), with Alcove's changes, and napi-macros (MIT).
Source: https://github.com/fuse-friends/fuse-native, and scripts/build/fuse-addon in Alcove's repository

node_sqlite3.node is built from the npm packages sqlite3 (BSD, see node_modules/sqlite3) and node-addon-api (MIT).
It holds SQLite, which is in the public domain, and parts of LLVM's libc++, libc++abi and libunwind (Apache 2.0 with
the LLVM exception, which asks for no notice in a compiled program).

serialport's addon is its own build, with node-addon-api. Its licence is in node_modules/@serialport/bindings-cpp.
`;

/** Names, each with a path or contents. `debian` is a root that holds libfuse2 and base-files. */
export function nativeLicences(root, debian) {
  const macros = join(root, 'node_modules/napi-macros/LICENSE');
  // fuse-native names its licence and its author, but has no file that spells them out.
  const terms = /Permission is hereby granted[^]*/.exec(fs.readFileSync(macros, 'utf8'))[0];
  return [
    ['SOURCES.txt', Buffer.from(SOURCES)],
    ['libfuse-LICENSE.txt', join(debian, 'usr/share/common-licenses/LGPL-2.1')],
    ['libfuse-COPYRIGHT.txt', join(debian, 'usr/share/doc/libfuse2/copyright')],
    ['fuse-native-LICENSE.txt', Buffer.from(`fuse-native, by Mathias Buus, is under the MIT licence:\n\n${terms}`)],
    ['napi-macros-LICENSE.txt', macros],
    ['node-addon-api-LICENSE.txt', join(root, 'node_modules/node-addon-api/LICENSE.md')],
  ];
}
