// A database for MiSTer's Downloader, which update_all runs, and the files that it names.
// The Downloader only puts files on the card, one by one and while Alcove runs. So it is given no file that Alcove runs
// from: the program comes as a zip in alcove/download, and init/mister/install-download.sh does the rest.
import { hash } from 'node:crypto';
import fs from 'node:fs';
import { BlockList, isIP } from 'node:net';
import { basename, dirname, join } from 'node:path';
import { Refusal } from '../../../scripts/cross/tools.js';
import { cardFiles, ownText } from './card-files.js';
import { checksumList } from './checksums.js';
import { zipBytes } from './zip.js';

/** The Downloader knows by this which files are ours, so it must never change. */
const DATABASE_ID = 'alcove';
const DATABASE_FILE = 'alcove.json';
const DOWNLOAD = 'alcove/download';

const PRIVATE_NETWORKS = [
  ...['0.0.0.0/8', '10.0.0.0/8', '127.0.0.0/8', '169.254.0.0/16', '172.16.0.0/12', '192.168.0.0/16'],
  ...['::/127', 'fc00::/7', 'fe80::/10'],
];

function isPrivate(hostname) {
  const address = hostname.replace(/^\[|\]$/g, '');
  if (!isIP(address)) return hostname === 'localhost';
  const networks = new BlockList();
  for (const network of PRIVATE_NETWORKS) {
    const [start, bits] = network.split('/');
    networks.addSubnet(start, Number(bits), `ipv${isIP(start)}`);
  }
  return networks.check(address, `ipv${isIP(address)}`);
}

/** The address of a folder, ending in a slash. */
export function checkedBaseUrl(text) {
  const url = URL.parse(text);
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password || /[?#]/.test(text)) {
    throw new Refusal(`--base-url must be a folder's plain address, such as https://example.org/alcove/, not ${text}`);
  }
  // It would skip every file, and end with no error.
  if (isPrivate(url.hostname)) {
    throw new Refusal(`--base-url must be a public address: the Downloader fetches no file from ${url.hostname}`);
  }
  return url.href.replace(/\/*$/, '/');
}

/**
 * Fills `folder` with all that is to be served at `baseUrl`, and returns the database's address. `release` has the
 * files below `program/` and `node/`, each with a path or contents.
 */
export async function writeDownloaderFolder(folder, baseUrl, release) {
  const files = {};
  fs.mkdirSync(folder, { recursive: true });
  for (const [path, bytes] of [...cardFiles(), ...(await downloadFiles(release))]) {
    const md5 = hash('md5', bytes);
    // One flat folder suits any host. With the checksum in its name, no cache can serve an older file for a newer.
    const name = `${md5.slice(0, 8)}-${basename(path)}`;
    fs.writeFileSync(join(folder, name), bytes);
    // Without this tag, a user's filter for cores would leave Alcove out too.
    files[path] = { hash: md5, size: bytes.length, url: baseUrl + name, tags: ['essential'] };
  }
  // A release is installed at the next boot.
  files[`${DOWNLOAD}/MD5SUMS`].reboot = true;

  const folders = Object.fromEntries(Object.keys(files).map((path) => [dirname(path), { tags: ['essential'] }]));
  const database = { v: 1, db_id: DATABASE_ID, timestamp: Math.floor(Date.now() / 1000), files, folders };
  const address = baseUrl + DATABASE_FILE;
  fs.writeFileSync(join(folder, `downloader_${DATABASE_ID}.ini`), `[${DATABASE_ID}]\ndb_url = ${address}\n`);
  fs.writeFileSync(join(folder, DATABASE_FILE), `${JSON.stringify(database, null, 2)}\n`);
  return address;
}

async function downloadFiles(release) {
  const files = [
    ['install.sh', Buffer.from(ownText('install-download.sh'))],
    ['board.sh', Buffer.from(ownText('board.sh'))],
  ];
  // Node has a zip of its own, so that an update of Alcove does not fetch it again.
  for (const part of ['program', 'node']) {
    const members = release.filter(([name]) => name.startsWith(`${part}/`));
    if (members.length > 0) files.push([`${part}.zip`, await zipBytes(new Map(members))]);
  }
  return [...files, checksumList(files)].map(([name, bytes]) => [`${DOWNLOAD}/${name}`, bytes]);
}
