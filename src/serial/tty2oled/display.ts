// Does for a tty2oled display what that project's own script does: settings first, then a picture for each core.
import { randomInt } from 'node:crypto';
import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { toBytes } from '../../base/bytes.ts';
import { problemOf, sentenceOf } from '../../base/error.ts';
import type { Playing } from '../../mister/now-playing.ts';
import type { Conversation, Line } from '../protocol.ts';
import { picturesOf, readPicture } from './pictures.ts';
import { type DisplaySettings, readDisplaySettings } from './settings.ts';

/** The display drops its first line. */
const THROWAWAY = 'QWERTZ';
/** The display waits half a second for more of a picture, and then reads nothing until its effect has ended. */
const DRAWING_MS = 1500;
/** A start bit, eight of data and a stop bit. */
const BITS_IN_A_BYTE = 10;
/** The display's clock is set again once ours has been moved by more than this. */
const CLOCK_TOLERANCE_MS = 30_000;

/** It has no `receive`: a program that borrows the display waits for its replies, and must get them all. */
export class Display implements Conversation {
  readonly #line: Line;
  #settings: DisplaySettings;
  #isGreeted = false;
  /** Whether another program has had the display since we last spoke. */
  #wasLent = false;
  /** What the display has been sent so far. */
  #sent: { contrast?: number; isRotated?: boolean; screenSaver?: string; clockOrigin?: number; core?: string } = {};

  constructor(line: Line) {
    this.#line = line;
    this.#settings = readDisplaySettings(line.misterRoot);
  }

  hasMoreToSay(): boolean {
    if (this.#isLent()) return false;
    return this.#wasLent || this.#isClockWrong();
  }

  async announce({ core }: Playing): Promise<void> {
    this.#settings = readDisplaySettings(this.#line.misterRoot);
    if (this.#isLent()) return;
    if (this.#wasLent) {
      await sleep(this.#settings.wakeDelayMs);
      this.#wasLent = false;
      this.#sent.core = undefined;
      if (this.#isLent()) return;
    }
    if (!this.#isGreeted) {
      this.#isGreeted = true;
      await sleep(this.#settings.pauseMs);
      await this.#say(THROWAWAY);
    }
    if (this.#settings.isConfigured) await this.#sendChangedSettings();
    if (core !== '' && core !== this.#sent.core) await this.#show(core);
  }

  #isLent(): boolean {
    const isLent = fs.existsSync(this.#settings.sleepFile);
    if (isLent) this.#wasLent = true;
    return isLent;
  }

  /** A board with no battery starts in 1970, and learns the time from the network a while later. */
  #isClockWrong(): boolean {
    if (!this.#settings.isConfigured) return false;
    const sent = this.#sent.clockOrigin;
    return sent === undefined || Math.abs(localTimeMs() - performance.now() - sent) > CLOCK_TOLERANCE_MS;
  }

  async #sendChangedSettings(): Promise<void> {
    const { takesPictures, contrast, isRotated, screenSaver } = this.#settings;
    const sent = this.#sent;
    if (contrast !== sent.contrast) {
      sent.contrast = contrast;
      const lines = takesPictures ? [`CMDCON,${contrast}`] : ['att', 'CONTRAST', String(contrast)];
      for (const line of lines) await this.#say(line);
    }
    // A display can be rotated by a switch of its own, so it is told only of a rotation that the ini file made.
    if (takesPictures && isRotated !== (sent.isRotated ?? false)) {
      sent.isRotated = isRotated;
      await this.#say(`CMDROT,${Number(isRotated)}`);
    }
    if (this.#isClockWrong()) {
      sent.clockOrigin = localTimeMs() - performance.now();
      await this.#say(`CMDSETTIME,${Math.floor(localTimeMs() / 1000)}`);
    }
    const saverLine = `CMDSAVER,${screenSaver.mode},${screenSaver.interval},${screenSaver.start}`;
    if (saverLine !== sent.screenSaver) {
      sent.screenSaver = saverLine;
      await this.#say(saverLine);
    }
  }

  async #show(core: string): Promise<void> {
    this.#sent.core = core;
    const picture = this.#settings.takesPictures ? this.#pictureOf(core) : undefined;
    // The display writes any line that is not a command on its screen.
    if (!picture) return this.#say(core.startsWith('CMD') ? ` ${core}` : core);
    await this.#say(`CMDCOR,${core.replaceAll(',', ' ')},${this.#settings.transition}`);
    await this.#line.send(picture);
    const sendingMs = (1000 * picture.length * BITS_IN_A_BYTE) / this.#line.baud;
    await sleep(sendingMs + DRAWING_MS);
  }

  #pictureOf(core: string): Buffer | undefined {
    try {
      const files = picturesOf(core, this.#settings.pictures);
      const file = files[randomInt(Math.max(files.length, 1))];
      return file === undefined ? undefined : readPicture(file);
    } catch (error) {
      this.#line.log(sentenceOf(problemOf(error)));
      return undefined;
    }
  }

  async #say(text: string): Promise<void> {
    await this.#line.send(toBytes(`${text}\n`));
    await sleep(this.#settings.pauseMs);
  }
}

/** The display knows no time zones, so it is given local time as if that were UTC. */
function localTimeMs(): number {
  const now = new Date();
  return now.getTime() - now.getTimezoneOffset() * 60_000;
}
