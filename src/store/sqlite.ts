import sqlite3 from 'sqlite3';
import { AlcoveError, codeOf } from '../base/error.ts';

export type SqlValue = string | number | Buffer | null;

const MODES = {
  read: sqlite3.OPEN_READONLY,
  write: sqlite3.OPEN_READWRITE,
  create: sqlite3.OPEN_READWRITE | sqlite3.OPEN_CREATE,
};

/** An open SQLite file, with promises. Failures name the file. */
export class Sqlite {
  readonly file: string;
  readonly #db: sqlite3.Database;

  private constructor(file: string, db: sqlite3.Database) {
    this.file = file;
    this.#db = db;
  }

  static open(file: string, mode: keyof typeof MODES): Promise<Sqlite> {
    return new Promise((resolve, reject) => {
      const db: sqlite3.Database = new sqlite3.Database(file, MODES[mode] | sqlite3.OPEN_FULLMUTEX, (error) =>
        error ? reject(explain(file, error)) : resolve(new Sqlite(file, db)),
      );
    });
  }

  /** Runs statements that take no values. */
  exec(sql: string): Promise<void> {
    return this.#call((done) => this.#db.exec(sql, done));
  }

  run(sql: string, values: SqlValue[] = []): Promise<void> {
    return this.#call((done) => this.#db.run(sql, values, done));
  }

  all<Row>(sql: string, values: SqlValue[] = []): Promise<Row[]> {
    return this.#call((done) => this.#db.all(sql, values, done));
  }

  close(): Promise<void> {
    return this.#call((done) => this.#db.close(done));
  }

  #call<T>(start: (done: (error: Error | null, result?: T) => void) => void): Promise<T> {
    return new Promise((resolve, reject) => {
      start((error, result) => (error ? reject(explain(this.file, error)) : resolve(result as T)));
    });
  }
}

function explain(file: string, error: Error): AlcoveError {
  const code = codeOf(error) ?? 'SQLITE_ERROR';
  switch (code) {
    case 'SQLITE_CORRUPT':
    case 'SQLITE_NOTADB':
      return new AlcoveError('damaged', `${file} is damaged`);
    case 'SQLITE_FULL':
      return new AlcoveError('ENOSPC', `${file}: the disk is full`, { remedy: 'Free some space and try again.' });
    default:
      return new AlcoveError(code, `${file}: ${error.message.replace(/^SQLITE_\w+: /, '')}`);
  }
}
