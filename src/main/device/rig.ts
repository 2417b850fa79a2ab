import type { RigSettings } from '../../shared/station/hardware.ts';
import type { Device } from './device.ts';

export interface RigCapabilities {
  readonly retunesWhileKeyed: boolean;
}

/** A method throws `Refusal` when the radio answers no. Any other error means that the link is broken. */
export interface Rig extends Device {
  readonly capabilities: RigCapabilities;
  readFrequencyHz(): Promise<number>;
  setFrequencyHz(frequencyHz: number): Promise<void>;
  /** "USB" for upper sideband, with or without the data input. Otherwise the mode's name. */
  readMode(): Promise<string>;
  setMode(mode: RigSettings['mode']): Promise<void>;
  /** Commands the radio only if it is not so already. */
  setSplit(on: boolean): Promise<void>;
  readTxFrequencyHz(): Promise<number>;
  setTxFrequencyHz(frequencyHz: number): Promise<void>;
  /** Null where the radio cannot say. */
  readPtt(): Promise<boolean | null>;
  setPtt(keyed: boolean): Promise<void>;
}
