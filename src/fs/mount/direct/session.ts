// The direct back end. The addon reads each request from /dev/fuse, requests.ts decodes it, dispatch.ts has it answered
// from the view, and replies.ts encodes the answer. The kernel knows files by the ids of nodes.ts.
import fs from 'node:fs';
import { constants } from 'node:os';
import { AlcoveError, causeOf } from '../../../base/error.ts';
import { type Native, nativeAddon } from '../../native.ts';
import type { MountBackend, MountHost, MountOptions, MountSession } from '../backend.ts';
import { EIO, errnoOf } from '../errno.ts';
import type { LiveView } from '../live-view.ts';
import { Announcer } from './announcer.ts';
import { attach } from './attach.ts';
import type { Call, Mount } from './call.ts';
import { Connection } from './connection.ts';
import { dispatch, type ViewOperation } from './dispatch.ts';
import { Folders } from './folders.ts';
import { agree } from './handshake.ts';
import { Locks } from './locks.ts';
import { Nodes } from './nodes.ts';
import { OpenFiles } from './open-files.ts';
import { initReply, invalidation, newEpoch, newReply } from './replies.ts';
import { decodeRequest, HEADER_BYTES, MAX_TRANSFER, type Operation, type Request, uniqueOf } from './requests.ts';

const { EINTR, ENOSYS } = constants.errno;

/** Room for the largest write, and its headers. */
const BUFFER_BYTES = MAX_TRANSFER + 4096;
const INVALIDATIONS_AT_ONCE = 4096;
/** A reload waits this long for its announcements, which then go on without it. */
const ANNOUNCE_WAIT_MS = 2000;
const LOOK_FOR_KILL_MS = 200;
/** A caller that is killed need not wait for these, since they change nothing that can't be taken back. */
const CAN_BE_ABANDONED = new Set<Operation['kind']>([
  'lookup',
  'getattr',
  'access',
  'readlink',
  'statfs',
  'readdir',
  'open',
  'getxattr',
  'listxattr',
]);

export const directBackend: MountBackend = {
  async mount(options, host) {
    const native = nativeAddon();
    if (!native) throw new AlcoveError('no-fuse', "Alcove's addon does not load");
    const session = new Session(native, await attach(native, options), options, host);
    await session.start();
    return session;
  },
};

class Session implements MountSession {
  readonly #mount: Mount;
  readonly #mountPath: string;
  readonly #folders = new Folders();
  readonly #announcer: Announcer;
  readonly #pending = new Map<bigint, { call: Call; kind: Operation['kind'] }>();
  #keepsListings = false;
  #isConnected = true;
  #onContact: (failure?: Error) => void = () => undefined;

  constructor(native: Native, device: number, { path, readOnly }: MountOptions, host: MountHost) {
    const connection = new Connection(native, device);
    const files = new OpenFiles(connection, host.onLastClose);
    this.#mount = { host, readOnly, connection, nodes: new Nodes(), files, locks: new Locks(native, readOnly) };
    this.#mountPath = path;
    this.#announcer = new Announcer(this.#mount, path);
  }

  /** Resolves when the kernel has made contact. */
  start(): Promise<void> {
    const { connection, host } = this.#mount;
    const buffer = Buffer.allocUnsafeSlow(BUFFER_BYTES);
    return new Promise((resolve, reject) => {
      this.#onContact = (failure) => (failure ? reject(failure) : resolve());
      connection.native.watchMountTable(host.onChange);
      connection.native.serveDevice(connection.device, buffer, (length) => {
        if (length === 0) this.#hangUp();
        else this.#receive(buffer, length);
      });
    });
  }

  hasOpenFiles(): boolean {
    return this.#mount.files.count > 0;
  }

  isConnected(): boolean {
    return this.#isConnected;
  }

  async reloaded({ view: before }: LiveView): Promise<void> {
    const { host, readOnly } = this.#mount;
    const after = host.current().view;
    await this.#invalidateAll(before.immutable === true);
    // The kernel lets nobody make a name in a read-only mount, so it can't be made to send the events.
    if (readOnly || !before.announcesNames || !after.announcesNames) return;
    const changes = await this.#announcer.compare(before, after);
    if (changes.size === 0) return;
    await new Promise<void>((resolve) => {
      setTimeout(resolve, ANNOUNCE_WAIT_MS).unref();
      void this.#announcer.announce(changes).then(resolve);
    });
  }

  /** A file's pages are not dropped here. They are checked when it is next opened. */
  async #invalidateAll(keptNames: boolean): Promise<void> {
    const { connection, nodes } = this.#mount;
    const all = [...nodes.all()];
    if (keptNames) await connection.notify([newEpoch()]);
    for (let start = 0; start < all.length; start += INVALIDATIONS_AT_ONCE) {
      const batch = all.slice(start, start + INVALIDATIONS_AT_ONCE);
      await connection.notify(batch.map(({ id, type }) => invalidation(id, { contents: type === 'dir' })));
    }
  }

  #hangUp(): void {
    this.#isConnected = false;
    this.#onContact(new AlcoveError('mount-failed', `the kernel gave up on ${this.#mountPath} before it was ready`));
    this.#mount.host.onChange();
  }

  #receive(buffer: Buffer, length: number): void {
    const { connection, nodes } = this.#mount;
    try {
      const request = decodeRequest(buffer, length);
      const { operation } = request;
      if (operation.kind === 'forget') for (const { node, lookups } of operation.forgotten) nodes.forget(node, lookups);
      else if (operation.kind === 'interrupt') this.#interrupt(operation.unique);
      else if (operation.kind === 'init') this.#greet(request.unique, operation);
      else this.#answer(request, operation);
    } catch (error) {
      if (length >= HEADER_BYTES) connection.reply(uniqueOf(buffer), errnoOf(error) ?? EIO, newReply());
    }
  }

  #greet(unique: bigint, offer: Extract<Operation, { kind: 'init' }>): void {
    const { connection, host } = this.#mount;
    const immutable = host.current().view.immutable === true;
    try {
      const terms = agree(offer, host.current().view);
      connection.passthrough = terms.passthrough;
      this.#keepsListings = immutable && terms.opensFolders;
      connection.reply(unique, 0, initReply(terms));
      this.#onContact();
    } catch (error) {
      this.#onContact(
        new AlcoveError(
          'mount-failed',
          `this kernel's FUSE (${offer.major}.${offer.minor}) can't be used: ${causeOf(error)}`,
        ),
      );
      throw error;
    }
  }

  /** Most requests need no wait, and are answered before this returns. */
  #answer(request: Request, operation: ViewOperation): void {
    const mount = this.#mount;
    const live = mount.host.current();
    const node = mount.nodes.get(request.node);
    const call: Call = { mount, view: live.view, node, caller: request, interrupted: false, undo: [] };
    try {
      const reply =
        this.#announcer.intercept(call, operation) ?? dispatch(call, operation, this.#folders, this.#keepsListings);
      if (reply instanceof Promise) void this.#answerLater(request, call, live, reply);
      else this.#deliver(request, call, reply);
    } catch (error) {
      this.#fail(request, call, error);
    }
  }

  async #answerLater(request: Request, call: Call, live: LiveView, reply: Promise<Buffer>): Promise<void> {
    live.enter();
    this.#pending.set(request.unique, { call, kind: request.operation.kind });
    try {
      this.#deliver(request, call, await reply);
    } catch (error) {
      this.#fail(request, call, error);
    } finally {
      this.#pending.delete(request.unique);
      live.leave();
    }
  }

  #deliver({ unique }: Request, call: Call, reply: Buffer | undefined): void {
    const isDelivered = this.#mount.connection.reply(unique, reply ? 0 : -ENOSYS, reply ?? newReply());
    if (!isDelivered) takeBack(call);
  }

  #fail({ unique, operation }: Request, call: Call, error: unknown): void {
    const { connection, host } = this.#mount;
    const errno = errnoOf(error);
    // Nobody hears of a failed release but the log.
    if (errno === undefined || operation.kind === 'release')
      host.log(`${subjectOf(call, operation)}: ${causeOf(error)}`);
    connection.reply(unique, errno ?? EIO, newReply());
    takeBack(call);
  }

  /**
   * The caller of a request has been sent a signal. One that waits for a lock is let go. Any other is let go only if it
   * is being killed, because programs do not expect `stat` or `open` to fail with EINTR.
   */
  #interrupt(unique: bigint): void {
    const pending = this.#pending.get(unique);
    if (!pending) return;
    pending.call.interrupted = true;
    if (!CAN_BE_ABANDONED.has(pending.kind)) return;
    if (isBeingKilled(pending.call.caller.pid)) this.#mount.connection.reply(unique, -EINTR, newReply());
    // The kernel says nothing of a second signal.
    else setTimeout(() => this.#interrupt(unique), LOOK_FOR_KILL_MS).unref();
  }
}

function takeBack(call: Call): void {
  for (const undo of call.undo.splice(0)) undo();
}

/** For the log: `open /songs/a.mp3`. A lookup is called `getattr`, as it is in the other back end. */
function subjectOf(call: Call, operation: Operation): string {
  const names = [call.node.path, 'name' in operation && operation.name].filter(Boolean);
  return `${operation.kind === 'lookup' ? 'getattr' : operation.kind} /${names.join('/')}`;
}

/** For any signal that ends a process, the kernel marks SIGKILL as pending in each of its threads. */
function isBeingKilled(pid: number): boolean {
  try {
    const pending = /^SigPnd:\s*(\w+)/m.exec(fs.readFileSync(`/proc/${pid}/status`, 'latin1'))?.[1] ?? '0';
    return (BigInt(`0x${pending}`) & (1n << BigInt(constants.signals.SIGKILL - 1))) !== 0n;
  } catch {
    return false;
  }
}
