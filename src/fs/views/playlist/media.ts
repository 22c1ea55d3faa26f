import { typePattern } from '../../../search/file-types.ts';

let patterns: RegExp[] | undefined;

/** Whether a name has the ending of an audio or a video file. */
export function isAudioOrVideo(name: string): boolean {
  patterns ??= ['audio', 'video'].map((type) => typePattern(type, {}).regex);
  return patterns.some((pattern) => pattern.test(name));
}
