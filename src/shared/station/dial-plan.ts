/** Shares the Doppler correction between the radio's dial and the audio. */
import { isCw, periodStartOf } from '../modes/modes.ts';
import { PROTOCOLS } from '../modes/protocol.ts';
import { dopplerCorrections, type DopplerRatios } from '../moon/doppler-methods.ts';
import type { RigSettings } from './hardware.ts';
import type { Profile } from './profile.ts';

export type Direction = 'rx' | 'tx';

/** Doppler is worked out for the time of arrival, so a transmitted signal takes the value for this much later. */
const ECHO_DELAY_MS = 2500;

export class DialPlan {
  readonly #profile: Profile;
  readonly #rig: RigSettings;
  readonly #ratiosAt: (utcMs: number) => DopplerRatios;
  /** A CW sked names the carrier, so for a keyed tone the dial stands that much lower. */
  readonly #toneHz: number;
  /** The dial stands still through each period, and the audio takes up the rest. */
  readonly usesAudio: boolean;

  constructor(profile: Profile, rig: RigSettings, ratiosAt: (utcMs: number) => DopplerRatios, isKeyedByLine = false) {
    this.#profile = profile;
    this.#rig = rig;
    this.#ratiosAt = ratiosAt;
    this.usesAudio = !isKeyedByLine && (rig.dopplerInAudio || (rig.driver !== 'none' && rig.stepHz > 1));
    this.#toneHz = isCw(profile.mode) && !isKeyedByLine ? profile.txAudioHz : 0;
  }

  skedHz(direction: Direction): number {
    return this.#profile.frequencyHz + (direction === 'tx' ? this.#profile.txShiftHz : 0);
  }

  /** The radio's dial minus the on-air frequency. */
  offsetHz(direction: Direction): number {
    const { transverterOffsetHz, txTransverterOffsetHz } = this.#profile;
    return (direction === 'tx' ? (txTransverterOffsetHz ?? transverterOffsetHz) : transverterOffsetHz) - this.#toneHz;
  }

  correctionHz(direction: Direction, utcMs: number): number {
    if (this.#profile.dopplerMethod === 'none') return 0;
    const ratios = this.#ratiosAt(direction === 'tx' ? utcMs + ECHO_DELAY_MS : utcMs);
    return this.skedHz(direction) * dopplerCorrections(this.#profile.dopplerMethod, ratios)[direction];
  }

  /** With `held`, it is the mid-period value, for a dial that stands still through the period. */
  dialHz(direction: Direction, utcMs: number, held = false): number {
    const { driver, stepHz } = this.#rig;
    // With no radio to command, the operator leaves the dial on the sked frequency and the audio does everything.
    if (driver === 'none' && this.usesAudio) return this.skedHz(direction) + this.offsetHz(direction);
    // Once a period has gone to the decoder, a held dial moves on to the next one's value.
    const { periodMs, decodeAtMs, startMs, lengthMs } = PROTOCOLS[this.#profile.mode];
    const midUtcMs = periodStartOf(utcMs + periodMs - decodeAtMs, periodMs) + startMs + lengthMs / 2;
    return stepHz * Math.round(this.#idealDialHz(direction, held || this.usesAudio ? midUtcMs : utcMs) / stepHz);
  }

  /** What to add to audio frequencies, while the dial stands at `dialHz`. The radio is on upper sideband. */
  audioShiftHz(direction: Direction, utcMs: number, dialHz: number): number {
    if (!this.usesAudio) return 0;
    return (direction === 'tx' ? 1 : -1) * (this.#idealDialHz(direction, utcMs) - dialHz);
  }

  #idealDialHz(direction: Direction, utcMs: number): number {
    return this.skedHz(direction) + this.offsetHz(direction) + this.correctionHz(direction, utcMs);
  }
}
