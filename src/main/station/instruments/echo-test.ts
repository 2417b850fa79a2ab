/** Sends pulses through the T/R sequencer, and listens for each one's echo. */
import { messageOf } from '../../../shared/base/errors.ts';
import { PERIOD_RATE_HZ } from '../../../shared/dsp/sample-rate.ts';
import { ECHO_TONE_HZ, EchoAverage } from '../../../shared/measure/echo.ts';
import type { EchoMeasurement } from '../../../shared/measure/records.ts';
import type { EchoView } from '../../../shared/measure/views.ts';
import type { Timekeeper } from '../common/timekeeper.ts';
import type { Scheduler } from '../transmit/scheduler.ts';
import type { Transmitter } from '../transmit/transmitter.ts';

export interface EchoParts {
  readonly time: Timekeeper;
  readonly scheduler: Scheduler;
  readonly transmitter: Transmitter;
  readonly delayMs: () => number;
  readonly onDone: (result: EchoMeasurement) => void;
}

/** Just under the shortest delay. */
const PULSE = { slotSeconds: 0.1, frequenciesHz: new Array<number>(23).fill(ECHO_TONE_HZ) };
const PULSE_MS = 1000 * PULSE.slotSeconds * PULSE.frequenciesHz.length;
/** For the radio to return to its Rx dial and recover. */
const RECOVERY_MS = 150;
/** The sound card's latency is known to about this. */
const EDGE_MS = 40;
const HEARD_MS = { least: 300, enough: 1000 };
const AUDIO_LATE_MS = 3000;
const SAMPLES_PER_MS = PERIOD_RATE_HZ / 1000;

export class EchoTest {
  readonly #parts: EchoParts;
  readonly #average: EchoAverage;
  #view: EchoView;
  #phase: 'sending' | 'releasing' | 'listening' | 'resting' = 'resting';
  /** When the echo can be heard. As long again is then heard without it. */
  #due = { fromUtcMs: 0, toUtcMs: 0 };
  readonly #audio: number[] = [];
  readonly #crossAudio: number[] = [];

  constructor(parts: EchoParts, blank: EchoMeasurement, wantedPulses: number) {
    this.#parts = parts;
    this.#average = new EchoAverage(blank.predictedSpreadHz);
    this.#view = {
      running: true,
      wantedPulses,
      result: blank,
      spectrum: this.#average.spectrum,
      heardSeconds: null,
      problem: null,
    };
    parts.scheduler.beginPulses();
  }

  get view(): EchoView {
    return this.#view;
  }

  tick(): void {
    const { scheduler, transmitter, time } = this.#parts;
    if (!this.#view.running) return;
    if (!scheduler.isPulsing) return this.stop();
    if (this.#phase === 'resting') return this.#send();
    if (this.#phase === 'releasing' && transmitter.isReady) return this.#beginListening();
    if (this.#phase !== 'sending' && time.utcMs > this.#due.toUtcMs + PULSE_MS + AUDIO_LATE_MS)
      this.stop(
        this.#phase === 'listening' ? 'No audio came from the sound input.' : 'The station did not return to receive.',
      );
  }

  take(samples: Float32Array, firstUtcMs: number, crossSamples?: Float32Array): void {
    if (!this.#view.running || this.#phase !== 'listening') return;
    const { fromUtcMs, toUtcMs } = this.#due;
    const skipped = this.#audio.length > 0 ? 0 : Math.max(0, Math.round((fromUtcMs - firstUtcMs) * SAMPLES_PER_MS));
    for (const sample of samples.subarray(skipped)) this.#audio.push(sample);
    for (const sample of crossSamples?.subarray(skipped) ?? []) this.#crossAudio.push(sample);
    const length = Math.round((toUtcMs - fromUtcMs) * SAMPLES_PER_MS);
    if (this.#audio.length < 2 * length) return;
    const [heard, crossed] = [this.#audio, this.#crossAudio].map((audio) => {
      const all = Float32Array.from(audio.splice(0));
      return [all.subarray(0, length), all.subarray(length, 2 * length)] as const;
    });
    if (!this.#average.add(...heard, crossSamples && crossed)) return this.stop('The sound input is silent.');
    const { pulses, figures: echo, spectrum } = this.#average;
    this.#view = { ...this.#view, spectrum, result: { ...this.#view.result, pulses, echo } };
    this.#phase = 'resting';
    if (pulses >= this.#view.wantedPulses) this.stop();
  }

  stop(problem = this.#view.problem): void {
    if (!this.#view.running) return;
    this.#view = { ...this.#view, running: false, problem };
    this.#parts.scheduler.endPulses();
    if (this.#view.result.pulses > 0) this.#parts.onDone(this.#view.result);
  }

  #send(): void {
    const { scheduler, delayMs } = this.#parts;
    this.#phase = 'sending';
    try {
      scheduler.pulse(PULSE, (sent) => {
        if (!sent) return this.stop(scheduler.isPulsing ? 'A pulse was cut short.' : undefined);
        this.#due = { fromUtcMs: sent.fromUtcMs + delayMs() + EDGE_MS, toUtcMs: sent.toUtcMs + delayMs() - EDGE_MS };
        this.#phase = 'releasing';
      });
    } catch (error) {
      this.stop(messageOf(error));
    }
  }

  #beginListening(): void {
    const fromUtcMs = Math.max(this.#due.fromUtcMs, this.#parts.time.utcMs + RECOVERY_MS);
    const heardMs = Math.max(0, this.#due.toUtcMs - fromUtcMs);
    const warning = `The station takes so long to return to receive that only ${(heardMs / 1000).toFixed(1)} s of each ${PULSE_MS / 1000} s echo is heard.`;
    this.#due = { ...this.#due, fromUtcMs };
    this.#view = { ...this.#view, heardSeconds: heardMs / 1000, problem: heardMs < HEARD_MS.enough ? warning : null };
    this.#phase = 'listening';
    if (heardMs < HEARD_MS.least) this.stop();
  }
}
