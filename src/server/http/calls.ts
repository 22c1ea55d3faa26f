// From a request's name and body to the text of a result: what is offered, to whom, and how large it may get.
import type { OperationEvent } from '../../app/operation.ts';
import type { PublishedReport } from '../../app/reconcile/report.ts';
import type { CallOptions } from '../../app/runner/call.ts';
import type { OperationHost } from '../../app/runner/host.ts';
import type { ResultPiece } from '../../app/runner/protocol.ts';
import { AlcoveError, sentenceOf } from '../../base/error.ts';
import { isRecord } from '../../base/is-record.ts';
import { formatSize } from '../../base/quantities.ts';
import { labelOf } from '../../base/resource-ref.ts';
import { didYouMean } from '../../base/suggest.ts';
import { LARGEST_RESULT } from './limits.ts';
import { type Offer, OFFERED } from './offered.ts';

/** A call that the server is willing to make. The operation checks the values of its input. */
export interface AdmittedCall {
  name: string;
  offer: Offer;
  input: Record<string, unknown>;
}

export interface CallSettings {
  /** The manifests that `plan` and `apply` read. Undefined for the default. */
  manifests: string | undefined;
  /** The label of the Server that this process is the worker of. */
  declaredAs?: string;
}

export class Calls {
  readonly #host: OperationHost;
  readonly #settings: CallSettings;

  constructor(host: OperationHost, settings: CallSettings) {
    this.#host = host;
    this.#settings = settings;
  }

  admit(name: string, body: unknown): AdmittedCall {
    const offers: Record<string, Offer> = OFFERED;
    const offer = Object.hasOwn(offers, name) ? offers[name] : undefined;
    if (!offer) {
      const remedy = didYouMean(name, Object.keys(offers)) ?? '/api/v1/openapi.json lists those that are.';
      throw new AlcoveError('not-found', `no operation named "${name}" is offered over HTTP`, { remedy });
    }
    if (offer.access === 'write' && this.#host.readOnly) {
      throw new AlcoveError('refused', `${name} could change something, and this server is read-only`);
    }
    if (!isRecord(body)) throw new AlcoveError('usage', `${name}: the input must be a JSON object`);
    const unknown = Object.keys(body).find((option) => option !== 'args' && !offer.options.includes(option));
    if (unknown !== undefined) {
      const list = offer.options.length > 0 ? `The options are ${offer.options.join(', ')}.` : 'It has no options.';
      const remedy = didYouMean(unknown, offer.options) ?? list;
      throw new AlcoveError('usage', `${name}: HTTP takes no option "${unknown}"`, { remedy });
    }
    const { manifests } = this.#settings;
    const own = offer.usesManifests && manifests !== undefined ? { file: manifests } : {};
    return { name, offer, input: { args: [], ...body, ...own } };
  }

  /** Gives what `--json` prints, as text. */
  async run({ name, offer, input }: AdmittedCall, options: CallOptions): Promise<string> {
    if (offer.usesManifests && offer.access === 'write') await this.#refuseToStopItself(options.signal);
    return resultText(this.#host.stream(offer.runs ?? name, input, options));
  }

  /** A runner ends with its server, so an `apply` that stops this server would never get to start it again. */
  async #refuseToStopItself(signal: AbortSignal | undefined): Promise<void> {
    const { declaredAs } = this.#settings;
    if (declaredAs === undefined) return;
    const { changes } = (await this.#host.call('plan', this.admit('plan', {}).input, { signal })) as PublishedReport;
    const own = changes.find((change) => labelOf(change) === declaredAs && change.action !== 'record');
    if (!own) return;
    const remedy = 'Run `alcove apply` on the machine.';
    throw new AlcoveError('refused', `applying the manifests would ${own.action} this very server`, { remedy });
  }
}

/** Items become text as they come, so that a result past the limit is given up before it fills the memory. */
async function resultText(pieces: AsyncIterable<ResultPiece>): Promise<string> {
  const lists = new Map<string | undefined, string[]>();
  let size = 0;
  let value: unknown;
  for await (const piece of pieces) {
    if (piece.type === 'result') {
      value = piece.value;
      continue;
    }
    const text = JSON.stringify(piece.items).slice(1, -1);
    size += text.length;
    if (size > LARGEST_RESULT) {
      const remedy = 'Ask for less, as with `limit` or a narrower place, or use the command.';
      throw new AlcoveError('limit', `the result is larger than ${formatSize(LARGEST_RESULT)}`, { remedy });
    }
    const list = lists.get(piece.key) ?? [];
    list.push(text);
    lists.set(piece.key, list);
  }
  const textOf = (key: string | undefined, rest: unknown): string =>
    lists.has(key) ? `[${lists.get(key)?.join(',')}]` : (JSON.stringify(rest) ?? 'null');
  if (!isRecord(value)) return textOf(undefined, value);
  const members = Object.entries(value).filter(([, part]) => part !== undefined);
  return `{${members.map(([key, part]) => `${JSON.stringify(key)}:${textOf(key, part)}`).join(',')}}`;
}

/** What the command would print as a warning, if the event is one. */
export function warningIn(event: OperationEvent): string | undefined {
  if (event.type === 'warning') return event.text;
  return event.type === 'problem' ? sentenceOf(event.problem) : undefined;
}
