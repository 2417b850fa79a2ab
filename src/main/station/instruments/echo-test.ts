/** Sends pulses through the T/R sequencer, and listens for each one's echo. */
import { messageOf } from '../../../shared/base/errors.ts';
import { PERIOD_RATE_HZ } from '../../../shared/dsp/sample-rate.ts';
import { ECHO_TONE_HZ } from '../../../shared/measure/echo.ts';
import type { EchoMeasurement } from '../../../shared/measure/records.ts';
import type { EchoView } from '../../../shared/measure/views.ts';
import type { Timekeeper } from '../common/timekeeper.ts';
import type { ReceivedBlock } from '../receive/receiver.ts';
import type { Threaded } from '../receive/threaded.ts';
import type { Scheduler } from '../transmit/scheduler.ts';
import type { Transmitter } from '../transmit/transmitter.ts';
import { type EchoAnalyser, PAUSE_SAMPLES } from './echo-analyser.ts';

export interface EchoParts {
  readonly time: Timekeeper;
  readonly scheduler: Scheduler;
  readonly transmitter: Transmitter;
  readonly analyser: Threaded<EchoAnalyser>;
  /** The time to the Moon and back. */
  readonly delayMs: () => number;
  readonly onDone: (result: EchoMeasurement) => void;
}

/** A pulse lasts 2.3 s, which is just under the shortest time to the Moon and back. */
const PULSE = { slotSeconds: 0.1, frequenciesHz: new Array<number>(23).fill(ECHO_TONE_HZ) };
const PULSE_MS = 1000 * PULSE.slotSeconds * PULSE.frequenciesHz.length;
/** The time allowed for the radio to return to its Rx dial and recover. */
const RECOVERY_MS = 150;
/** The sound card's latency is known only to about this, so this much is left out at each end of an echo. */
const EDGE_MS = 40;
/** With less of an echo than `enough`, the operator is warned. With less than `least`, the test ends. */
const HEARD_MS = { least: 300, enough: 1000 };
const AUDIO_LATE_MS = 3000;
const SAMPLES_PER_MS = PERIOD_RATE_HZ / 1000;

type Phase = 'resting' | 'sending' | 'releasing' | 'listening' | 'analysing';

/** What has gone wrong if a pulse is still in one of these phases well after its echo. */
const OVERDUE: Partial<Record<Phase, string>> = {
  releasing: 'The station did not return to receive.',
  listening: 'No audio came from the sound input.',
  analysing: 'The echo was not analysed in time.',
};

export class EchoTest {
  readonly #parts: EchoParts;
  #view: EchoView;
  #phase: Phase = 'resting';
  /** When the echo can be heard. An equal time after it is recorded too, to tell an echo from a steady carrier. */
  #due = { fromUtcMs: 0, toUtcMs: 0 };
  #blocks: Float32Array[] = [];
  #crossBlocks: Float32Array[] = [];
  #heardSamples = 0;

  constructor(parts: EchoParts, blank: EchoMeasurement, wantedPulses: number) {
    this.#parts = parts;
    this.#view = {
      running: true,
      wantedPulses,
      result: blank,
      spectrum: { offsetsHz: [], levelsDb: [] },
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
    const problem = OVERDUE[this.#phase];
    if (problem && time.utcMs > this.#due.toUtcMs + PULSE_MS + AUDIO_LATE_MS) this.stop(problem);
  }

  take({ samples, crossSamples, firstUtcMs }: ReceivedBlock): void {
    if (!this.#view.running || this.#phase !== 'listening') return;
    const { fromUtcMs, toUtcMs } = this.#due;
    const skipped = this.#heardSamples > 0 ? 0 : Math.max(0, Math.round((fromUtcMs - firstUtcMs) * SAMPLES_PER_MS));
    const heard = samples.subarray(skipped);
    this.#blocks.push(heard);
    if (crossSamples) this.#crossBlocks.push(crossSamples.subarray(skipped));
    this.#heardSamples += heard.length;
    const echoSamples = Math.round((toUtcMs - fromUtcMs) * SAMPLES_PER_MS);
    if (this.#heardSamples >= 2 * echoSamples + PAUSE_SAMPLES) void this.#analyse(echoSamples);
  }

  stop(problem = this.#view.problem): void {
    if (!this.#view.running) return;
    this.#view = { ...this.#view, running: false, problem };
    this.#parts.scheduler.endPulses();
    if (this.#view.result.pulses > 0) this.#parts.onDone(this.#view.result);
  }

  async #analyse(echoSamples: number): Promise<void> {
    const { result, wantedPulses } = this.#view;
    this.#phase = 'analysing';
    try {
      const analysis = await this.#parts.analyser.addPulse({
        earlierPulses: result.pulses,
        predictedSpreadHz: result.predictedSpreadHz,
        blocks: this.#blocks,
        crossBlocks: this.#crossBlocks,
        echoSamples,
      });
      if (!this.#view.running) return;
      if (!analysis) return this.stop('The sound input is silent.');
      const { pulses, figures, spectrum } = analysis;
      this.#view = { ...this.#view, spectrum, result: { ...result, pulses, echo: figures } };
      this.#phase = 'resting';
      if (pulses >= wantedPulses) this.stop();
    } catch (error) {
      this.stop(`The echo could not be analysed. ${messageOf(error)}.`);
    }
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
    this.#blocks = [];
    this.#crossBlocks = [];
    this.#heardSamples = 0;
    this.#phase = 'listening';
    if (heardMs < HEARD_MS.least) this.stop();
  }
}
