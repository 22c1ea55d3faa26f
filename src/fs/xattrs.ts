// Extended attributes of open files. These need the addon. Names are bytes that end with NUL, as the kernel has them.
import { callNumbers, callOnThread, type LaneFile } from './native.ts';

/** The kernel's limit, for a value and for a list of names. */
const MAX_BYTES = 65536;

export async function getXattr(file: LaneFile, name: Buffer): Promise<Buffer> {
  const data = Buffer.allocUnsafeSlow(MAX_BYTES);
  return data.subarray(0, await callOnThread('getXattr', file, { name, data }));
}

export async function listXattrs(file: LaneFile): Promise<Buffer[]> {
  const data = Buffer.allocUnsafeSlow(MAX_BYTES);
  const length = await callOnThread('listXattrs', file, { data });
  const names = data.toString('latin1', 0, length).split('\0').slice(0, -1);
  return names.map((name) => Buffer.from(`${name}\0`, 'latin1'));
}

export async function setXattr(file: LaneFile, name: Buffer, value: Buffer, flags = 0): Promise<void> {
  await callOnThread('setXattr', file, { name, data: value, numbers: callNumbers(flags) });
}

export async function removeXattr(file: LaneFile, name: Buffer): Promise<void> {
  await callOnThread('removeXattr', file, { name });
}
