import fs from 'node:fs';
import { dirname } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { ZipFile } from 'yazl';
import { Refusal } from '../../../scripts/cross/tools.js';

/** With one date for every file, the same files give the same zip, and the Downloader does not fetch it again. */
const FIXED_DATE = { mtime: new Date(2000, 0, 1), forceDosTimestamp: true };

/** `files` maps each name in the zip to a path, or to a buffer of its contents. */
function zipStream(files, dateOptions = {}) {
  refuseWhatTheCardCannotHold([...files.keys()]);
  const zip = new ZipFile();
  for (const [name, source] of files) {
    const options = { ...dateOptions, mode: /(\.sh|\/node|\/alcove|\/S99alcove)$/.test(name) ? 0o100755 : 0o100644 };
    if (typeof source === 'string') zip.addFile(source, name, options);
    else zip.addBuffer(source, name, options);
  }
  zip.on('error', (error) => zip.outputStream.destroy(error)).end();
  return zip.outputStream;
}

export function zipBytes(files) {
  return buffer(zipStream(files, FIXED_DATE));
}

export async function writeZip(output, files) {
  const stream = zipStream(files);
  fs.mkdirSync(dirname(output), { recursive: true });
  try {
    await pipeline(stream, fs.createWriteStream(`${output}.part`));
    fs.renameSync(`${output}.part`, output);
  } finally {
    fs.rmSync(`${output}.part`, { force: true });
  }
}

function refuseWhatTheCardCannotHold(names) {
  const seen = new Map();
  for (const name of names) {
    if (/["*:<>?\\|]/.test(name)) throw new Refusal(`exFAT can't hold the name ${name}`);
    const twin = seen.get(name.toLowerCase());
    if (twin) throw new Refusal(`${name} and ${twin} would be one file on the card`);
    seen.set(name.toLowerCase(), name);
  }
}
