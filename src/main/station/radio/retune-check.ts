/** Finds out whether a radio that answers OK to a retune has obeyed it. */
import { SAME_DIAL_HZ, type Vfo } from '../../../shared/station/tuning-state.ts';

/** The steps to which radios round, the coarsest first. */
const STEPS_HZ = [SAME_DIAL_HZ, 50, 20, 10, 1];
/** A slow radio may be one Doppler correction behind. */
const LAG_HZ = 3;

export class RetuneCheck {
  /** The steps that fit every frequency that this radio has given. */
  #possibleStepsHz = STEPS_HZ;

  noteReading(readHz: number): void {
    this.#possibleStepsHz = this.#possibleStepsHz.filter((stepHz) => Math.round(readHz) % stepHz === 0);
  }

  /** The dial has not moved since the last reading, and rounding to the radio's step does not explain that. */
  wasIgnored(vfo: Vfo, readHz: number): boolean {
    return readHz === vfo.readHz && Math.abs(vfo.commandedHz - readHz) >= this.#possibleStepsHz[0] + LAG_HZ;
  }
}
