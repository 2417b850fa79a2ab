/** The engine's end of the signal thread. */
import { ServiceThread } from '../runtime/service-thread.ts';
import type { StationParts } from '../station/station.ts';
import type { SignalService } from './signal-worker.ts';

/** Ten seconds of audio. A thread that is further behind than that loses audio, and the operator is told. */
const MAX_WAITING_BLOCKS = 200;
/** Its garbage is small and short-lived, and a larger heap would only hold more of it. */
const YOUNG_HEAP_MB = 2;

export class SignalThread {
  readonly #thread = new ServiceThread<SignalService>({
    entry: 'signal',
    name: 'The signal processing',
    maxWaitingCalls: MAX_WAITING_BLOCKS,
    youngHeapMb: YOUNG_HEAP_MB,
  });

  /** For one station at a time. */
  readonly services: Pick<StationParts, 'channel' | 'echoAnalyser'> = {
    channel: {
      write: (input) => this.#thread.call('write', input),
      readPeriod: (periodUtcMs) => this.#thread.call('readPeriod', periodUtcMs),
      discardPeriod: () => this.#thread.call('discardPeriod'),
    },
    echoAnalyser: { addPulse: (audio) => this.#thread.call('addPulse', audio) },
  };

  unpackRecording(samplesBase64: string): Promise<Float32Array> {
    return this.#thread.call('unpackRecording', samplesBase64);
  }

  close(): Promise<void> {
    return this.#thread.close();
  }
}
