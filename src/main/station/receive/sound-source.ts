/** The sound input as a source of audio: it keeps the card open, and gives each block its time in UTC. */
import { Emitter } from '../../../shared/base/emitter.ts';
import type { AudioSettings } from '../../../shared/station/hardware.ts';
import type { AudioBlock, AudioInput } from '../../device/audio.ts';
import type { Clock } from '../../device/clock.ts';
import type { Devices } from '../../device/devices.ts';
import { Link } from '../../device/link.ts';
import type { Timekeeper } from '../common/timekeeper.ts';

export interface SoundSourceParts {
  readonly clock: Clock;
  readonly time: Timekeeper;
  readonly devices: Devices;
}

export class SoundSource {
  readonly blockArrived = new Emitter<[block: AudioBlock, firstUtcMs: number]>();
  readonly link: Link<AudioInput>;
  readonly #parts: SoundSourceParts;

  constructor(parts: SoundSourceParts) {
    this.#parts = parts;
    this.link = new Link(parts.clock);
  }

  configure(audio: AudioSettings): void {
    const { devices, time } = this.#parts;
    const onBlock = (block: AudioBlock): void => this.blockArrived.emit(block, time.utcAt(block.firstMonotonicMs));
    this.link.configure(
      [audio.input, audio.inputChannel],
      audio.input ? (onLost) => devices.openInput(audio, onBlock, onLost) : null,
    );
  }
}
