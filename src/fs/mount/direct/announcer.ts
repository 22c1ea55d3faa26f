// Tells inotify's watchers of the names that a reload adds and drops.
//
// The kernel sends such an event only when a process makes or removes a name. So another process, the announcer, does
// that in the mount (replay-changes.ts), and is told here that it worked. None of its calls reaches the view.
import { randomId } from '../../../base/digest.ts';
import { childOf } from '../../../base/entry-path.ts';
import { causeOf } from '../../../base/error.ts';
import type { EntryType } from '../../../store/snapshot/entry.ts';
import type { Attributes, View } from '../../views/view.ts';
import type { NameChange } from '../backend.ts';
import { refuse } from '../errno.ts';
import { forEachListed } from '../paths.ts';
import { type Call, handOver, type Mount } from './call.ts';
import type { Node } from './nodes.ts';
import { attributesReply, createReply, entryReply, newReply } from './replies.ts';
import type { Operation } from './requests.ts';

/** One run of the announcer. */
interface Round {
  password: string;
  /** Known once it has looked up the password. */
  pid?: number;
  /** By folder node and name. */
  changes: Map<string, NameChange>;
  /** The nodes that it has been handed. */
  pretended: Set<Node>;
}

export class Announcer {
  readonly #mount: Mount;
  readonly #mountPath: string;
  readonly #rounds = new Set<Round>();
  #lastRound: Promise<void> = Promise.resolve();

  constructor(mount: Mount, mountPath: string) {
    this.#mount = mount;
    this.#mountPath = mountPath;
  }

  /** What differs between two views, in the folders that the kernel knows. Only those can have a watcher. */
  async compare(before: View, after: View): Promise<Map<string, NameChange>> {
    const changes = new Map<string, NameChange>();
    const visit = async (node: Node, folder: string[], path: string): Promise<void> => {
      const [old, now] = [await namesIn(before, path), await namesIn(after, path)];
      const note = (name: string, type: EntryType, change: NameChange['change']): void =>
        void changes.set(keyOf(node, name), { folder, name, isFolder: type === 'dir', change });
      for (const [name, type] of old) if (!now.has(name)) note(name, type, 'dropped');
      for (const [name, type] of now) if (!old.has(name)) note(name, type, 'added');
      for (const child of [...(node.children?.values() ?? [])]) {
        const stays = child.type === 'dir' && old.get(child.shown) === 'dir' && now.get(child.shown) === 'dir';
        if (stays) await visit(child, [...folder, child.shown], childOf(path, child.name));
      }
    };
    await visit(this.#mount.nodes.root, [], '');
    return changes;
  }

  /** Announcements go out in order. A failure is only logged. */
  announce(changes: Map<string, NameChange>): Promise<void> {
    const { host } = this.#mount;
    this.#lastRound = this.#lastRound.then(async () => {
      const round: Round = { password: `.alcove-${randomId()}`, changes, pretended: new Set() };
      this.#rounds.add(round);
      try {
        await host.announce({ mountPath: this.#mountPath, password: round.password, changes: [...changes.values()] });
        this.#rounds.delete(round);
      } catch (error) {
        // The process may not have ended yet, so its calls must still be kept from the view.
        round.changes = new Map();
        host.log(`could not tell watchers of the changed names: ${causeOf(error)}`);
        setTimeout(() => this.#rounds.delete(round), 60_000).unref();
      }
    });
    return this.#lastRound;
  }

  /** Answers a request if it is the announcer's, and must not be answered in the usual way. */
  intercept(call: Call, operation: Operation): Buffer | undefined {
    if (this.#rounds.size === 0) return undefined;
    const { pid } = call.caller;
    for (const round of this.#rounds) {
      if (operation.kind === 'lookup' && operation.name === round.password && pid !== 0) {
        round.pid = pid;
        return pretend(call, round, call.mount.nodes.detached('file'));
      }
      if (round.pid === pid) return answer(call, round, operation);
    }
    return undefined;
  }
}

function answer(call: Call, round: Round, operation: Operation): Buffer | undefined {
  const { node } = call;
  const { nodes, files } = call.mount;
  switch (operation.kind) {
    case 'lookup': {
      const change = round.changes.get(keyOf(node, operation.name));
      if (!change) return undefined;
      if (change.change === 'added') refuse('ENOENT');
      // Whoever watches a folder that is dropped must hear of that too, so it keeps its node.
      const known = node.children?.get(change.name);
      const type = change.isFolder ? 'dir' : 'file';
      return pretend(call, round, known?.type === 'dir' && change.isFolder ? known : nodes.detached(type));
    }
    case 'getattr':
      if (!round.pretended.has(node)) return undefined;
      return attributesReply({ node: node.id, ino: node.ino, attributes: blank(node), cacheSeconds: 0 });
    case 'mkdir':
      return pretend(call, round, nodes.detached('dir'));
    case 'create': {
      const made = nodes.detached('file');
      const entry = pretend(call, round, made);
      return createReply(entry, files.add(made, { contents: {}, shown: blank(made), hidden: true }, 0));
    }
    case 'rmdir': {
      // The kernel never lists this node again.
      const known = node.children?.get(operation.name);
      if (known) nodes.detach(known);
      return newReply();
    }
    case 'unlink':
      return newReply();
    case 'setattr':
    case 'rename':
    case 'open':
      return refuse();
    default:
      return undefined;
  }
}

/** Hands over a node that the kernel may not keep, so that no other process is shown it. */
function pretend(call: Call, round: Round, node: Node): Buffer {
  round.pretended.add(node);
  return entryReply({ ...handOver(call, node, undefined, blank(node)), cacheSeconds: 0 });
}

function blank({ type }: Node): Attributes {
  return { type, mode: 0o700, size: 0, mtime: 0n };
}

function keyOf(folder: Node, shown: string): string {
  return `${folder.id}/${shown}`;
}

async function namesIn(view: View, path: string): Promise<Map<string, EntryType>> {
  const names = new Map<string, EntryType>();
  await forEachListed(
    view,
    path,
    () => undefined,
    (shown, { type }) => names.set(shown, type),
  );
  return names;
}
