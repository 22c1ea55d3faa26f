/** How far long work has come. With a total it is drawn as a bar, with the time left. */
export interface Progress {
  /** What is being done: `scanning`, `hashing`. */
  activity: string;
  done: number;
  total?: number;
  unit: 'entries' | 'bytes';
}

/** Cheap enough to call for every file or chunk: whoever shows or sends progress limits the rate. */
export type OnProgress = (progress: Progress) => void;
