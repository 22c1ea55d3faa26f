import fs from 'node:fs';
import { fromBytes } from '../../base/bytes.ts';
import type { Mount } from '../../base/mount-table.ts';
import { formatSize } from '../../base/quantities.ts';
import type { DiskIdentity } from '../../store/catalog/records.ts';
import { attributeOf, type BlockDevice, blockDeviceOf } from './block-device.ts';

type VolumeNames = Pick<DiskIdentity, 'uuid' | 'label'>;

const TOOL_TIMEOUT_MS = 5000;
const EXT = /^ext[234]$/;

/** Keyed by the Mount object, so that each new reading of the mount table identifies its disks again. */
const identities = new WeakMap<Mount, DiskIdentity>();

/** What identifies a mounted file system. Makes no call on a file system that may hang. */
export function identityOf(mount: Mount): DiskIdentity {
  const identity = identities.get(mount) ?? identify(mount);
  identities.set(mount, identity);
  return identity;
}

function identify(mount: Mount): DiskIdentity {
  const { type } = mount;
  const device = blockDeviceOf(mount);
  const names = device ? (fromBlkid(device) ?? fromUdev(device) ?? fromLinks(device)) : { label: mount.source };
  const fsid = !names.uuid && (EXT.test(type) || type === 'tmpfs') ? fsidOf(mount) : undefined;
  const kibibytes = /^size=(\d+)k$/m.exec(mount.options.join('\n'))?.[1];
  const size = (device ? Number(attributeOf(device, 'size')) * 512 : Number(kibibytes) * 1024) || undefined;
  return { type, uuid: names.uuid, fsid, label: names.label, size };
}

function outputOf(program: string, args: string[]): string | undefined {
  const { status, stdout } = process.getBuiltinModule('node:child_process').spawnSync(program, args, {
    // An ordinary user's PATH often lacks the folders that hold blkid.
    env: { PATH: `${process.env.PATH ?? '/usr/bin:/bin'}:/usr/sbin:/sbin`, LC_ALL: 'C' },
    stdio: ['ignore', 'pipe', 'ignore'],
    timeout: TOOL_TIMEOUT_MS,
    killSignal: 'SIGKILL',
  });
  return status === 0 ? stdout.toString('latin1') : undefined;
}

/** Asks the device itself, if we may read it: udev lags behind a change of disc, and blkid's cache may be of any age. */
function fromBlkid({ name }: BlockDevice): VolumeNames | undefined {
  try {
    fs.accessSync(`/dev/${name}`, fs.constants.R_OK);
  } catch {
    return undefined;
  }
  return namesFromUdev(outputOf('blkid', ['-p', '-o', 'udev', `/dev/${name}`]) ?? '');
}

function fromUdev({ number }: BlockDevice): VolumeNames | undefined {
  try {
    return namesFromUdev(fs.readFileSync(`/run/udev/data/b${number}`, 'latin1'));
  } catch {
    return undefined;
  }
}

/** From udev's properties, as its database holds them or as blkid prints them. */
export function namesFromUdev(properties: string): VolumeNames | undefined {
  const value = (key: string): string | undefined => {
    const found = new RegExp(`^(?:E:)?ID_FS_${key}_ENC=(.+)$`, 'm').exec(properties)?.[1];
    return found && unescapeHex(found);
  };
  const names = { uuid: value('UUID'), label: value('LABEL') };
  return names.uuid || names.label ? names : undefined;
}

function fromLinks({ name }: BlockDevice): VolumeNames {
  const linkIn = (folder: string): string | undefined => {
    try {
      const link = fs.readdirSync(folder).find((each) => fs.readlinkSync(`${folder}/${each}`).endsWith(`/${name}`));
      return link && unescapeHex(Buffer.from(link).toString('latin1'));
    } catch {
      return undefined;
    }
  };
  return { uuid: linkIn('/dev/disk/by-uuid'), label: linkIn('/dev/disk/by-label') };
}

function unescapeHex(latin1: string): string {
  const plain = latin1.replace(/\\x([\da-f]{2})/gi, (_all, hex: string) => String.fromCharCode(parseInt(hex, 16)));
  return fromBytes(Buffer.from(plain, 'latin1'));
}

/** Node's statfs leaves this field out. */
function fsidOf({ path }: Mount): string | undefined {
  const id = outputOf('stat', ['-f', '-c', '%i', '--', path])?.trim();
  return id && /^[\da-f]+$/.test(id) && id !== '0' ? id.padStart(16, '0') : undefined;
}

/** The id that ext2, 3 and 4 make of their UUID: its halves XORed, as `stat -f` prints them. */
export function fsidFromUuid(uuid: string): string | undefined {
  const bytes = Buffer.from(uuid.replaceAll('-', ''), 'hex');
  if (bytes.length !== 16) return undefined;
  const word = (at: number): string =>
    ((bytes.readUInt32LE(at) ^ bytes.readUInt32LE(at + 8)) >>> 0).toString(16).padStart(8, '0');
  return word(0) + word(4);
}

/** Whether a file system has this UUID. For ext2, 3 and 4, that can be told with neither udev nor the right to read the device. */
export function hasUuid(disk: DiskIdentity, uuid: string): boolean {
  if (disk.uuid) return disk.uuid.toLowerCase() === uuid.toLowerCase();
  return disk.fsid !== undefined && disk.fsid === fsidFromUuid(uuid);
}

/** Compares by the strongest identifier that `known` has. A disk that lacks that identifier counts as a different disk. */
export function isSameDisk(known: DiskIdentity, found: DiskIdentity): boolean {
  if (known.uuid) return hasUuid(found, known.uuid);
  if (known.fsid) return known.fsid === (found.fsid ?? fsidFromUuid(found.uuid ?? ''));
  // One disk has several types, such as ntfs3 and fuseblk, so the type counts only when there is no label.
  return known.size === found.size && (known.label ? known.label === found.label : known.type === found.type);
}

/** For messages: `"Backup" (UUID 1234-ABCD)`. */
export function describeDisk({ type, uuid, fsid, label }: DiskIdentity): string {
  let id = type;
  if (uuid) id = `UUID ${uuid}`;
  else if (fsid) id = `${type} ${fsid}`;
  return label ? `"${label}" (${id})` : id;
}

/**
 * Whether a disk has the known UUID, but another label and another size. It may be a clone, or a card whose short
 * serial number is the same by chance. One of the two changes alone is ordinary: a new label, or a resize.
 */
export function isLookalike(known: DiskIdentity, found: DiskIdentity): boolean {
  return changesOf(known, found).length === 2;
}

/** For messages: how a disk with the known UUID differs, such as `the label "B", not "A"`. */
export function changesOf(known: DiskIdentity, found: DiskIdentity): string[] {
  // Whoever can't read the UUID can't read the label either.
  if (!known.uuid || !found.uuid || !isSameDisk(known, found)) return [];
  const changes: string[] = [];
  if (known.label !== found.label) changes.push(`the label "${found.label ?? ''}", not "${known.label ?? ''}"`);
  if (known.size && found.size && known.size !== found.size) {
    changes.push(`the size ${formatSize(found.size)}, not ${formatSize(known.size)}`);
  }
  return changes;
}
