import fs from 'node:fs';
import { AlcoveError, causeOf } from '../base/error.ts';

export interface Port {
  /** Resolves when the port has taken the bytes, or has gone. */
  send(bytes: Buffer): Promise<void>;
  /** What the device sends, until it is unplugged or closed. It is read no faster than it is consumed. */
  received: AsyncIterable<Buffer>;
  /** Resolves when the port has been closed, by us or by a failure. */
  closed: Promise<void>;
  /** Whether the path still leads to the device that was opened. */
  isPresent(): boolean;
  close(): Promise<void>;
}

/** Differs once the device has been unplugged, even if it is back under the same name. */
function deviceIdOf(device: string): string | undefined {
  const stats = fs.statSync(device, { throwIfNoEntry: false });
  if (stats && !stats.isCharacterDevice()) throw new AlcoveError('bad-input', `${device} is not a serial device`);
  return stats && `${stats.rdev}:${stats.ino}`;
}

/** Opens a device raw, 8N1, and locks it against other programs. */
export async function openPort(device: string, baud: number, hangsUp: boolean): Promise<Port> {
  const identity = deviceIdOf(device);
  if (!identity) throw new AlcoveError('not-found', `${device} is not connected`);
  const { SerialPort } = await import('serialport');
  const port = new SerialPort({ path: device, baudRate: baud, hupcl: hangsUp, autoOpen: false });
  await new Promise<void>((resolve, reject) => {
    port.open((error) => (error ? reject(refusal(device, error)) : resolve()));
  });
  // A failed read or write closes the port, which is all that the link needs to know.
  const closed = new Promise<void>((resolve) => port.on('error', () => undefined).once('close', () => resolve()));
  const waiting = new Set<() => void>();
  void closed.then(() => waiting.forEach((resume) => resume()));

  async function* receive(): AsyncGenerator<Buffer> {
    try {
      yield* port as AsyncIterable<Buffer>;
    } catch {
      // Unplugging shows as a stream that closes before its end.
    }
  }
  return {
    received: receive(),
    closed,
    send: (bytes) =>
      new Promise((resolve) => {
        if (!port.isOpen) return resolve();
        const done = (): void => {
          waiting.delete(done);
          resolve();
        };
        waiting.add(done);
        port.write(bytes, done);
      }),
    isPresent() {
      try {
        return deviceIdOf(device) === identity;
      } catch {
        return false;
      }
    },
    close: () => new Promise((resolve) => (port.isOpen ? port.close(() => resolve()) : resolve())),
  };
}

function refusal(device: string, error: Error): AlcoveError {
  const cause = /lock/i.test(error.message) ? 'another program is using it' : causeOf(error).replace(/^Error:? /, '');
  return new AlcoveError('refused', `${device} can't be opened: ${cause}`);
}
