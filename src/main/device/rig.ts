/** A radio under CAT control. */
import type { RigSettings } from '../../shared/station/hardware.ts';
import type { Device } from './device.ts';

/** Upper sideband with the rear or USB audio input, in place of the microphone. */
export const DATA_USB = 'Data USB';

export interface RigCapabilities {
  readonly retunesWhileKeyed: boolean;
  /** It has plain USB only, which then stands for Data USB too. */
  readonly lacksDataMode?: boolean;
  /** Reading the Tx VFO's mode may select that VFO for a moment, so it is done seldom, and never while keyed. */
  readonly swapsVfosForTxMode?: boolean;
}

/** A method throws `Refusal` when the radio answers no. Any other error means that the link is broken. */
export interface Rig extends Device {
  readonly capabilities: RigCapabilities;
  readFrequencyHz(): Promise<number>;
  setFrequencyHz(frequencyHz: number): Promise<void>;
  /**
   * "USB", `DATA_USB`, "CW" and so on. A driver whose settings ask for plain USB may leave the data switch unread, and
   * answer "USB" either way.
   */
  readMode(): Promise<string>;
  setMode(mode: RigSettings['mode']): Promise<void>;
  /** Whether it transmits anywhere but on the frequency that `readFrequencyHz` gives. Null where it cannot say. */
  readSplit?(): Promise<boolean | null>;
  /** Commands the radio only if it is not so already. */
  setSplit(on: boolean): Promise<void>;
  /** These four are of the VFO on which the radio transmits in split. */
  readTxFrequencyHz(): Promise<number>;
  setTxFrequencyHz(frequencyHz: number): Promise<void>;
  /** Null where the radio cannot say. */
  readTxMode?(): Promise<string | null>;
  setTxMode?(mode: RigSettings['mode']): Promise<void>;
  /** Null where the radio cannot say. */
  readPtt(): Promise<boolean | null>;
  setPtt(keyed: boolean): Promise<void>;
}
