import { callOnThread, laneOf, type Native } from '../../native.ts';
import { invalidation, put32 } from './replies.ts';

/**
 * What is written to the kernel.
 *
 * Names are never invalidated one by one. That call waits for any lookup in the same folder, so a worker that was killed
 * in the middle of it could never end. A node's attributes are invalidated instead. The kernel then asks for them, is
 * told that the node is stale, and looks the name up again.
 */
export class Connection {
  readonly native: Native;
  readonly device: number;
  /** Whether files may be handed to the kernel, which then reads and writes them itself. */
  passthrough = false;

  constructor(native: Native, device: number) {
    this.native = native;
    this.device = device;
  }

  /** `errno` is negative, or 0. Gives false if nobody waits for the reply any more. */
  reply(unique: bigint, errno: number, reply: Buffer): boolean {
    put32(reply, 0, reply.length);
    put32(reply, 4, errno);
    reply.writeBigInt64LE(unique, 8);
    return this.native.sendReply(this.device, reply, reply.length) >= 0;
  }

  /** This takes no lock that a request can hold, so it is safe while one is unanswered. */
  invalidateAttributes(node: number): void {
    const message = invalidation(node, { contents: false });
    this.native.sendReply(this.device, message, message.length);
  }

  /** Sends notifications from another thread, since the kernel may make them wait. */
  async notify(messages: Buffer[]): Promise<void> {
    const lane = laneOf('notifications', { local: true });
    await callOnThread('notify', { fd: this.device, lane }, { data: Buffer.concat(messages) });
  }

  /** Undefined if the kernel won't pass this file through. */
  openBacking(fd: number): number | undefined {
    if (!this.passthrough) return undefined;
    const id = this.native.openBacking(this.device, fd);
    return id > 0 ? id : undefined;
  }

  closeBacking(id: number): void {
    this.native.closeBacking(this.device, id);
  }
}
