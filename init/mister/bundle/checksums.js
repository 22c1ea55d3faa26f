import { hash } from 'node:crypto';
import fs from 'node:fs';

/** The file by which Install tells that a zip was unpacked whole. Each of `files` is a name, and a path or contents. */
export function checksumList(files) {
  const contents = (source) => (typeof source === 'string' ? fs.readFileSync(source) : source);
  return [
    'MD5SUMS',
    Buffer.from(files.map(([name, source]) => `${hash('md5', contents(source))}  ${name}\n`).join('')),
  ];
}
