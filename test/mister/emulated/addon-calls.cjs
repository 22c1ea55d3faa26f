// Calls the parts of Alcove's addon that a board's usual day does not reach, where 32 bits could go wrong.
// It is run by Debian 11's Node 12, for that system's glibc, and so has no newer syntax. Arguments: the addon, and a folder.
const assert = require('assert').strict;
const fs = require('fs');

const [, , file, folder] = process.argv;
const addon = require(file);
const cText = (text) => Buffer.from(`${text}\0`);
const [SIZE, MTIME, STAT_FIELDS] = [1, 6, 12];
const [IN_CREATE, CURRENT_FOLDER] = [0x100, -100];
const { EEXIST, ELOOP, ENOSYS, EOVERFLOW } = require('os').constants.errno;
const LARGE = 5 * 2 ** 30;

const queue = addon.openInotify();
assert.ok(addon.addInotifyWatch(queue, cText(folder), IN_CREATE) > 0);
const fd = fs.openSync(`${folder}/large`, 'w+');
const events = Buffer.alloc(1024);
assert.match(events.toString('latin1', 16, fs.readSync(queue, events)), /^large\0/);

fs.ftruncateSync(fd, LARGE);
const nanoseconds = (seconds) => new BigInt64Array(2).fill(BigInt(seconds) * BigInt(1e9));
assert.equal(addon.setOpenFileTimes(fd, nanoseconds(1e9)), 0);
assert.equal(addon.setOpenFileTimes(fd, nanoseconds(2 ** 32)), -EOVERFLOW);
assert.deepEqual([addon.startWriteback(fd), addon.reloadFromDisk(fd)], [0, 0]);

const stats = new Float64Array(STAT_FIELDS);
assert.equal(addon.statPath(`${folder}/large`, new Uint8Array(stats.buffer)), 0);
assert.deepEqual([stats[SIZE], stats[MTIME]], [LARGE, 1e9]);

fs.symlinkSync('large', `${folder}/link`);
const record = addon.listFolder(folder, 1);
// After 16 bytes of head come the folder's attributes, and then those of its first name.
assert.deepEqual([record.readInt32LE(0), record.readDoubleLE(16 + 8 * (STAT_FIELDS + SIZE))], [2, LARGE]);
assert.ok(record.includes('large\0link\0large\0'));
const batch = addon.startReading(cText(`${folder}\0${folder}`), 1);
assert.deepEqual(addon.finishReading(batch), Buffer.concat([record, record]));

const rename = (from, to) =>
  addon.renameNoReplace(CURRENT_FOLDER, cText(`${folder}/${from}`), cText(`${folder}/${to}`));
assert.deepEqual([rename('large', 'link'), rename('link', 'moved')], [-EEXIST, 0]);

// qemu knows openat2 from version 9.2. Where the call is missing, Alcove opens files another way.
const opened = addon.openWithoutLinks(`${folder}/moved`, fs.constants.O_RDONLY);
assert.ok(opened === -ELOOP || opened === -ENOSYS);
console.log(opened === -ENOSYS ? 'all but openat2 (which this qemu lacks)' : 'all');
