/** Decodes the recordings that a console opens. They have a thread apart, so they never delay a period off the air. */
import { profileOf } from '../../shared/contract/settings.ts';
import { isCw } from '../../shared/modes/modes.ts';
import { DecoderPool } from '../decoder/decoder-pool.ts';
import type { Station } from '../station/station.ts';
import type { SignalThread } from './signal-thread.ts';

const BUDGET_MS = 60_000;
const MAX_WAITING = 4;

export class RecordingDecoder {
  readonly #signalThread: SignalThread;
  readonly #decoder = new DecoderPool(1);
  #waiting = 0;

  constructor(signalThread: SignalThread) {
    this.#signalThread = signalThread;
  }

  /** Uses the station's mode and settings, and adds to its band activity. Resolves with the number of decodes. */
  async decode(station: Station, file: string, samplesBase64: string): Promise<number> {
    if (this.#waiting >= MAX_WAITING) throw new Error('Too many recordings are waiting to be decoded');
    const { settings, stations } = station;
    const { mode } = profileOf(settings);
    if (isCw(mode)) throw new Error('CW is not decoded. Choose JT65 or Q65 first');
    this.#waiting++;
    try {
      const decodes = await this.#decoder.decode({
        samples: await this.#signalThread.unpackRecording(samplesBase64),
        mode,
        stations,
        assisted: settings.assistance,
        depth: settings.depth,
        budgetMs: BUDGET_MS,
      });
      station.activity.add(decodes.map((decode) => ({ kind: 'file', file, periodUtcMs: 0, ...decode, mode })));
      return decodes.length;
    } finally {
      this.#waiting--;
    }
  }

  close(): Promise<void> {
    return this.#decoder.close();
  }
}
