// Addresses with file names in them. A name is bytes: one that is not UTF-8 arrives with a lone surrogate for each stray
// byte, which `encodeURIComponent` refuses and `URLSearchParams` would lose.
import { labelOf, type ResourceRef } from '../../../src/base/resource-ref.ts';

export type Parameters = Record<string, string | undefined>;

const TAIL = '%[89ab][\\da-f]';
const SEQUENCE = new RegExp(`%[cd].${TAIL}|%e.(?:${TAIL}){2}|%f.(?:${TAIL}){3}|%[\\da-f]{2}`, 'gi');

function encodeText(text: string): string {
  const encodeStray = (stray: string): string => `%${(stray.charCodeAt(0) & 0xff).toString(16).padStart(2, '0')}`;
  // Splitting on a pattern with a group puts the lone surrogates at the odd indexes.
  const pieces = text.split(/([\ud800-\udfff])/u);
  return pieces.map((piece, at) => (at % 2 ? encodeStray(piece) : encodeURIComponent(piece))).join('');
}

export function decodeText(encoded: string): string {
  return encoded.replace(SEQUENCE, (sequence) => {
    try {
      return decodeURIComponent(sequence);
    } catch {
      return sequence.replace(/%(..)/g, (_all, hex: string) => String.fromCharCode(0xdc00 + parseInt(hex, 16)));
    }
  });
}

/** Parameters that are empty are left out. */
export function addressOf(path: string, parameters: Parameters = {}): string {
  const readable = (value: string): string => encodeText(value).replace(/%2F|%3A/g, decodeURIComponent);
  const pairs = Object.entries(parameters).flatMap(([name, value]) => (value ? `${name}=${readable(value)}` : []));
  return pairs.length > 0 ? `${path}?${pairs.join('&')}` : path;
}

export function parametersIn(search: string): Parameters {
  const pairs = [...search.matchAll(/[?&](\w+)=([^&]*)/g)];
  return Object.fromEntries(pairs.map(([, name = '', value = '']) => [name, decodeText(value.replaceAll('+', ' '))]));
}

export function diskAddress(index: ResourceRef, parameters?: Parameters): string {
  return addressOf(`/disks/${index.kind}/${encodeText(index.name)}`, parameters);
}

export function resourceAddress({ kind, name }: ResourceRef): string {
  return `/resources/${kind}/${encodeText(name)}`;
}

export function contentAddress(index: ResourceRef, path: string, more?: Parameters): string {
  return addressOf('/api/v1/file', { index: labelOf(index), path, ...more });
}

export function thumbnailAddress(thumbnail: { index: string; key: string }): string {
  return addressOf('/api/v1/thumbnail', thumbnail);
}
