/** Gathers the reasons why the station must not transmit: its radio, its relays, its antenna and the Moon. */
import type { Settings } from '../../../shared/contract/settings.ts';
import { obstruction } from '../../../shared/moon/keep-out.ts';
import type { Tracker } from '../antenna/tracker.ts';
import type { Sky } from '../common/sky.ts';
import type { Timekeeper } from '../common/timekeeper.ts';
import type { Tuner } from '../radio/tuner.ts';
import type { Transmitter } from './transmitter.ts';

export interface InterlockParts {
  readonly time: Timekeeper;
  readonly settings: () => Settings;
  readonly sky: () => Sky | null;
  readonly tuner: Tuner;
  readonly transmitter: Transmitter;
  readonly tracker: Tracker;
}

export class Interlocks {
  readonly #parts: InterlockParts;

  constructor(parts: InterlockParts) {
    this.#parts = parts;
  }

  get isMoonUp(): boolean {
    const sky = this.#parts.sky();
    return !!sky && sky.look('moon', this.#parts.time.utcMs).elevationDeg >= 0;
  }

  /** The first reason to hold Tx, or null if there is none. A test carrier needs no Moon. */
  hold(needsMoon: boolean): string | null {
    const { time, tuner, transmitter, tracker } = this.#parts;
    const { myCall, keepOut } = this.#parts.settings();
    const sky = this.#parts.sky();
    if (!myCall || !sky) return 'Enter your callsign and locator in Settings';
    const fault = tuner.hold ?? transmitter.hold;
    if (fault || !needsMoon) return fault ?? tracker.hold(false);
    const blocked = this.isMoonUp ? obstruction(keepOut, sky.look('moon', time.utcMs)) : 'below the horizon';
    return blocked ? `The Moon is ${blocked}` : tracker.hold(true);
  }
}
