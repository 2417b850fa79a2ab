import type { Pointing } from '../../shared/moon/position.ts';
import type { RangeDeg } from '../../shared/station/mount.ts';
import type { Device } from './device.ts';

export interface RotatorCapabilities {
  readonly azimuthRangeDeg: RangeDeg;
  /** Null for azimuth only. */
  readonly elevationRangeDeg: RangeDeg | null;
  /** The finest step that can be commanded. */
  readonly resolutionDeg: number;
}

/** Angles are as the controller reads them. */
export interface Rotator extends Device {
  readonly capabilities: RotatorCapabilities;
  readPointing(): Promise<Pointing>;
  moveTo(target: Pointing): Promise<void>;
  stop(): Promise<void>;
}
