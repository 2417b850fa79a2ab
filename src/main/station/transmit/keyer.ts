/** Morse on a serial control line, in place of tones from the sound card. */
import { durationSeconds, type TonePattern } from '../../../shared/dsp/tone-synthesizer.ts';
import type { CwSettings } from '../../../shared/station/hardware.ts';
import type { Playback } from '../../device/audio.ts';
import type { Clock } from '../../device/clock.ts';
import type { Switch } from '../../device/device.ts';
import type { Devices } from '../../device/devices.ts';
import { Link, type LinkHooks } from '../../device/link.ts';

export class Keyer {
  /** It stays open in every mode, since opening a port moves its lines. */
  readonly line: Link<Switch>;
  readonly #clock: Clock;
  readonly #devices: Devices;

  constructor(clock: Clock, devices: Devices, hooks: Required<LinkHooks>) {
    this.#clock = clock;
    this.#devices = devices;
    this.line = new Link(clock, hooks);
  }

  configure({ keyLine, keyPath }: CwSettings): void {
    const address = keyLine === 'none' ? null : { output: keyLine, path: keyPath, channel: 1 };
    this.line.configure(address, address && ((onLost) => this.#devices.openSwitch(address, onLost)));
  }

  /** A pattern with no keying is one long dash. It has ended once the key is up, or its port has been closed. */
  play(pattern: TonePattern, startMs: number): Playback {
    const clock = this.#clock;
    const fromMs = Math.max(startMs, clock.monotonicMs());
    const edgesMs = (pattern.keyDown ?? [[0, durationSeconds(pattern)]])
      .flat()
      .map((seconds) => startMs + 1000 * seconds);
    const { promise: ended, resolve } = Promise.withResolvers<number>();
    let cancel = (): void => undefined;
    let isStopped = false;
    /** The changes of the line so far, which are made in order. */
    let settled = Promise.resolve();
    const set = (isDown: boolean): Promise<void> =>
      (settled = settled.then(() => this.line.use((key) => key.set(isDown && !isStopped))).catch(stop));
    const stop = (): void => {
      if (isStopped) return;
      isStopped = true;
      cancel();
      const playedSeconds = Math.max(0, clock.monotonicMs() - fromMs) / 1000;
      void set(false).then(() => resolve(playedSeconds));
    };
    // Each step goes by the clock, so that a late timer cannot put the rest out of time.
    const step = (): void => {
      const next = edgesMs.findIndex((edgeMs) => edgeMs > clock.monotonicMs());
      if (next < 0) return stop();
      void set(next % 2 === 1);
      cancel = clock.after(edgesMs[next] - clock.monotonicMs(), step);
    };
    step();
    return { ended, stop };
  }
}
