/** What an operator copying CW gets: the fine waterfall, and filtered audio for the monitor. */
import { toBase64 } from '../../../shared/base/base64.ts';
import type { EngineEvent } from '../../../shared/contract/events.ts';
import { profileOf, type Settings } from '../../../shared/contract/settings.ts';
import { EarFilter } from '../../../shared/modes/cw/ear-filter.ts';
import { FineWaterfall } from '../../../shared/modes/cw/fine-waterfall.ts';
import { isCw } from '../../../shared/modes/modes.ts';

export interface ListenerParts {
  readonly settings: () => Settings;
  readonly emit: (event: EngineEvent) => void;
  readonly onMonitor?: (samples: Float32Array) => void;
}

export class CwListener {
  readonly #parts: ListenerParts;
  readonly #filter = new EarFilter();
  readonly #waterfall = new FineWaterfall();

  constructor(parts: ListenerParts) {
    this.#parts = parts;
  }

  take(samples: Float32Array, utcMs: number, isReceiving: boolean): void {
    const { settings, emit, onMonitor } = this.#parts;
    const [{ mode, rxAudioHz: centreHz }, { filterHz, pitchHz }] = [profileOf(settings()), settings().cw];
    if (!isCw(mode)) return;
    for (const row of this.#waterfall.add(samples, centreHz))
      emit({ type: 'fineRow', row: { utcMs, transmitting: !isReceiving, levelsBase64: toBase64(row) } });
    if (isReceiving) onMonitor?.(this.#filter.process(samples, { centreHz, widthHz: filterHz, pitchHz }));
  }
}
