/** From the sound card to the waterfall, and once a period to the decoder. */
import { toBase64 } from '../../shared/base64.ts';
import type { WaterfallRow } from '../../shared/contract/events.ts';
import { profileOf, type Settings } from '../../shared/contract/settings.ts';
import { bandAround, type Decode } from '../../shared/decode.ts';
import { FrequencyShifter, SHIFTER_HALF_WIDTH } from '../../shared/dsp/frequency-shifter.ts';
import { Waterfall } from '../../shared/dsp/waterfall.ts';
import { messageOf } from '../../shared/errors.ts';
import { PERIOD_MS, PERIOD_RATE_HZ, periodStartOf } from '../../shared/modes.ts';
import type { AudioBlock, AudioInput } from '../audio/audio.ts';
import type { Decoder } from '../decoder/decoder.ts';
import type { Clock } from './clock.ts';
import type { Devices } from './devices.ts';
import { InputWatch } from './input-watch.ts';
import { Link } from './link.ts';
import type { Notices } from './notices.ts';
import { PeriodBuffer } from './period-buffer.ts';
import type { Timekeeper } from './timekeeper.ts';

export interface ReceiverParts {
  readonly clock: Clock;
  readonly time: Timekeeper;
  readonly devices: Devices;
  readonly decoder: Decoder;
  readonly notices: Notices;
  readonly settings: () => Settings;
  readonly shiftHz: (utcMs: number) => number;
  readonly isReceiving: () => boolean;
  /** How long before the next period its message must be known. */
  readonly neededAheadMs: () => number;
  readonly savePeriod: (periodUtcMs: number, samples: Float32Array) => Promise<void>;
  readonly onRow: (row: WaterfallRow) => void;
  readonly onPeriod: (periodUtcMs: number, decodes: readonly Decode[]) => void;
}

/** A signal with the latest DT that is searched has ended by now. */
const DECODE_AT_MS = 53_000;
const DECODE_SPARE_MS = 1000;
const MIN_BUDGET_MS = 1000;
const MIN_HEARD_SECONDS = 15;
const SHIFTER_DELAY_MS = (1000 * SHIFTER_HALF_WIDTH) / PERIOD_RATE_HZ;

export class Receiver {
  readonly input: Link<AudioInput>;
  readonly watch = new InputWatch();
  readonly #parts: ReceiverParts;
  #buffer: PeriodBuffer | null = null;
  readonly #shifter = new FrequencyShifter();
  readonly #waterfall = new Waterfall();
  #donePeriodUtcMs: number | null = null;
  #decoding: object | null = null;

  constructor(parts: ReceiverParts) {
    this.#parts = parts;
    this.input = new Link(parts.clock);
  }

  get isDecoding(): boolean {
    return this.#decoding !== null;
  }

  configure(): void {
    const { devices, settings } = this.#parts;
    const { audio } = settings();
    const onBlock = (block: AudioBlock): void => this.#take(block);
    this.input.configure(
      [audio.input, audio.inputChannel],
      audio.input ? (onLost) => devices.openInput(audio, onBlock, onLost) : null,
    );
  }

  /** Forgets the audio so far, and any decode under way. */
  discard(): void {
    this.#buffer?.clear();
    this.#decoding = this.#donePeriodUtcMs = null;
  }

  /** The period is one of our own transmissions. */
  skip(periodUtcMs: number): void {
    this.#donePeriodUtcMs = periodUtcMs;
  }

  tick(): void {
    this.input.tick();
    const { utcMs } = this.#parts.time;
    const periodUtcMs = periodStartOf(utcMs);
    if (utcMs - periodUtcMs < DECODE_AT_MS || periodUtcMs === this.#donePeriodUtcMs) return;
    this.#donePeriodUtcMs = periodUtcMs;
    const samples = this.#buffer?.read(periodUtcMs, MIN_HEARD_SECONDS);
    if (samples) void this.#decode(periodUtcMs, samples);
  }

  async close(): Promise<void> {
    this.discard();
    await this.input.close();
  }

  #take(block: AudioBlock): void {
    const { time, shiftHz, isReceiving, onRow } = this.#parts;
    const utcMs = time.utcAt(block.firstMonotonicMs) - SHIFTER_DELAY_MS;
    const samples = this.#shifter.process(block.samples, shiftHz(utcMs) / PERIOD_RATE_HZ);
    (this.#buffer ??= new PeriodBuffer()).write(samples, utcMs);
    this.watch.noteBlock(block, isReceiving());
    for (const row of this.#waterfall.add(samples))
      onRow({ utcMs, transmitting: !isReceiving(), levelsBase64: toBase64(row) });
  }

  async #decode(periodUtcMs: number, samples: Float32Array): Promise<void> {
    const { decoder, notices, settings, time, neededAheadMs, onPeriod, savePeriod } = this.#parts;
    const { searchPassband, savePeriods } = settings();
    const { mode, rxAudioHz, toleranceHz } = profileOf(settings());
    const priority = bandAround(rxAudioHz, toleranceHz);
    const budgetMs = Math.max(MIN_BUDGET_MS, periodUtcMs + PERIOD_MS - neededAheadMs() - DECODE_SPARE_MS - time.utcMs);
    const ticket = (this.#decoding = {});
    const decodes = await decoder
      .decode({ samples, mode, priority, band: searchPassband ? undefined : priority, budgetMs })
      .catch((error: unknown) => {
        if (this.#decoding === ticket)
          notices.post('decoder', 'warning', `A period could not be decoded: ${messageOf(error)}`);
        return null;
      });
    if (this.#decoding !== ticket) return;
    this.#decoding = null;
    if (decodes) onPeriod(periodUtcMs, decodes);
    if (savePeriods === 'all' || (savePeriods === 'decoded' && decodes?.length !== 0)) {
      await savePeriod(periodUtcMs, samples).catch((error: unknown) =>
        notices.post('save', 'warning', `A period could not be saved: ${messageOf(error)}`),
      );
    }
  }
}
