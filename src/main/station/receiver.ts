/** From the sound card to the waterfall, and once a period to the decoder. */
import { toBase64 } from '../../shared/base64.ts';
import type { WaterfallRow } from '../../shared/contract/events.ts';
import { profileOf, protocolOf, type Settings } from '../../shared/contract/settings.ts';
import { bandAround, type Decode, isWithin, type Stations } from '../../shared/decode.ts';
import { SHIFTER_HALF_WIDTH } from '../../shared/dsp/frequency-shifter.ts';
import { Waterfall } from '../../shared/dsp/waterfall.ts';
import { messageOf } from '../../shared/errors.ts';
import { isCw, type Mode, PERIOD_RATE_HZ, periodStartOf } from '../../shared/modes.ts';
import type { AudioBlock, AudioInput } from '../audio/audio.ts';
import type { DecodeJob, Decoder } from '../decoder/decoder.ts';
import { AveragedPeriods } from './averaged-periods.ts';
import { Channel } from './channel.ts';
import type { Clock } from './clock.ts';
import type { Devices } from './devices.ts';
import { CLIP_LEVEL, InputWatch } from './input-watch.ts';
import { Link } from './link.ts';
import type { Notices } from './notices.ts';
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
  /** How long before a period its message must be known. Null if we are not to transmit in it. */
  readonly neededAheadMs: (periodUtcMs: number) => number | null;
  readonly knowledge: () => { stations: Stations; spreadHz: number | undefined };
  readonly savePeriod: (
    periodUtcMs: number,
    samples: Float32Array,
    periodMs: number,
    cross?: Float32Array | null,
  ) => Promise<void>;
  /** With the Doppler shift taken out. */
  readonly onAudio: (
    samples: Float32Array,
    firstUtcMs: number,
    isClipping: boolean,
    crossSamples?: Float32Array,
  ) => void;
  readonly onRow: (row: WaterfallRow) => void;
  /** Each decode is given once as soon as it is known, and then with all of its period's. */
  readonly onDecodes: (periodUtcMs: number, decodes: readonly Decode[]) => void;
  readonly onPeriod: (periodUtcMs: number, decodes: readonly Decode[]) => void;
}

interface Scouted {
  readonly periodUtcMs: number;
  readonly mode: Mode;
  sightings?: DecodeJob['sightings'];
}

/** Of a period. */
const SCOUT_AHEAD = 0.04;
const DECODE_SPARE_MS = 1000;
const MIN_BUDGET_MS = 600;
const IDLE_BUDGET_MS = 6000;
const SHIFTER_DELAY_MS = (1000 * SHIFTER_HALF_WIDTH) / PERIOD_RATE_HZ;

export class Receiver {
  readonly input: Link<AudioInput>;
  readonly watch = new InputWatch();
  averaged = new AveragedPeriods();
  readonly #parts: ReceiverParts;
  /** The second is for dual polarisation. They are made together, so that their shifters stay in phase. */
  #channels = [new Channel()];
  readonly #crossOf = new WeakMap<Float32Array, Float32Array>();
  readonly #waterfall = new Waterfall();
  #scouted: Scouted | null = null;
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
    for (const channel of this.#channels) channel.discard();
    this.averaged = new AveragedPeriods();
    this.#scouted = this.#decoding = this.#donePeriodUtcMs = null;
  }

  /** The period is one of our own transmissions. */
  skip(periodUtcMs: number): void {
    this.#donePeriodUtcMs = periodUtcMs;
  }

  tick(): void {
    this.input.tick();
    const { time, settings, neededAheadMs } = this.#parts;
    const { periodMs, decodeAtMs } = protocolOf(settings());
    const periodUtcMs = periodStartOf(time.utcMs, periodMs);
    // Slow relays may have to start moving before the signal has ended. The decode then takes what there is.
    const aheadMs = neededAheadMs(periodUtcMs + periodMs);
    const neededAtMs = periodMs - (aheadMs ?? 0);
    const waitMs = periodUtcMs + Math.min(decodeAtMs, neededAtMs - MIN_BUDGET_MS) - time.utcMs;
    if (periodUtcMs === this.#donePeriodUtcMs || waitMs > SCOUT_AHEAD * periodMs) return;
    if (waitMs > 0) return this.#scouted?.periodUtcMs === periodUtcMs ? undefined : this.#scout(periodUtcMs);
    this.#donePeriodUtcMs = periodUtcMs;
    const [samples, cross] = this.#channels.map((channel) => channel.read(periodUtcMs));
    if (samples && cross) this.#crossOf.set(samples, cross);
    const budgetMs = Math.max(
      aheadMs === null ? IDLE_BUDGET_MS : MIN_BUDGET_MS,
      periodUtcMs + neededAtMs - DECODE_SPARE_MS - time.utcMs,
    );
    const { mode } = profileOf(settings());
    if (!isCw(mode)) return samples ? void this.#decode(periodUtcMs, samples, mode, budgetMs) : undefined;
    this.#parts.onPeriod(periodUtcMs, []);
    if (samples) void this.#save(periodUtcMs, samples, false);
  }

  async close(): Promise<void> {
    this.discard();
    await this.input.close();
  }

  #take(block: AudioBlock): void {
    const { time, shiftHz, isReceiving, onRow, onAudio } = this.#parts;
    const utcMs = time.utcAt(block.firstMonotonicMs) - SHIFTER_DELAY_MS;
    const { periodMs } = protocolOf(this.#parts.settings());
    const blocks = block.crossSamples ? [block.samples, block.crossSamples] : [block.samples];
    if (blocks.length !== this.#channels.length) this.#channels = blocks.map(() => new Channel());
    const [samples, crossSamples] = blocks.map((each, i) =>
      this.#channels[i].write(each, utcMs, shiftHz(utcMs), periodMs),
    );
    onAudio(samples, utcMs, block.peak >= CLIP_LEVEL, crossSamples);
    this.watch.noteBlock(block, isReceiving());
    for (const row of this.#waterfall.add(samples))
      onRow({ utcMs, transmitting: !isReceiving(), levelsBase64: toBase64(row) });
  }

  /** The whole passband is searched for pilots while the last of the signal is still arriving. */
  #scout(periodUtcMs: number): void {
    const { decoder, settings } = this.#parts;
    const [{ searchPassband, depth }, { mode }] = [settings(), profileOf(settings())];
    if (isCw(mode) || this.#channels.length > 1) return;
    const scouted: Scouted = (this.#scouted = { periodUtcMs, mode });
    const samples = searchPassband && decoder.scout && this.#channels[0].read(periodUtcMs);
    // Should it fail or come late, the decode does its own search.
    if (samples)
      decoder.scout!({ samples, mode, depth, budgetMs: IDLE_BUDGET_MS }).then(
        (sightings) => (scouted.sightings = sightings),
        () => undefined,
      );
  }

  async #decode(periodUtcMs: number, samples: Float32Array, mode: Mode, budgetMs: number): Promise<void> {
    const { decoder, notices, settings, knowledge, onDecodes, onPeriod } = this.#parts;
    const { searchPassband, audio, depth, assistance: assisted } = settings();
    const { rxAudioHz, toleranceHz, frequencyHz } = profileOf(settings());
    const { stations, spreadHz } = knowledge();
    const priority = bandAround(rxAudioHz, toleranceHz);
    const band = searchPassband ? undefined : priority;
    const index = periodUtcMs / protocolOf(settings()).periodMs;
    const earlier = this.averaged.before(index, `${assisted} ${mode} ${frequencyHz} ${stations.dxCall}`);
    const sightings =
      this.#scouted?.periodUtcMs === periodUtcMs && this.#scouted.mode === mode && !band
        ? this.#scouted.sightings
        : undefined;
    const cross = this.#crossOf.get(samples);
    const crossed = cross && {
      samples: cross,
      earlier: earlier.map((each) => this.#crossOf.get(each) ?? null),
      layout: audio.layout,
      phaseDeg: audio.channelPhaseDeg,
    };
    const ticket = (this.#decoding = {});
    let first: readonly Decode[] = [];
    const decodes = await decoder
      .decode(
        { samples, mode, depth, priority, band, budgetMs, stations, spreadHz, assisted, earlier, sightings, crossed },
        (some) => {
          if (this.#decoding === ticket) onDecodes(periodUtcMs, (first = some));
        },
      )
      .catch((error: unknown) => {
        if (this.#decoding === ticket)
          notices.post('decoder', 'warning', `A period could not be decoded: ${messageOf(error)}`);
        return first.length > 0 ? first : null;
      });
    if (this.#decoding !== ticket) return;
    this.#decoding = null;
    const isCopied = decodes?.some((decode) => isWithin(priority, decode) && !decode.doubtful);
    this.averaged.note({ index, samples }, isCopied ? 'copied' : assisted && stations.dxCall ? 'missed' : 'unwanted');
    if (decodes) {
      onDecodes(
        periodUtcMs,
        decodes.filter((decode) => !first.includes(decode)),
      );
      onPeriod(periodUtcMs, decodes);
    }
    await this.#save(periodUtcMs, samples, decodes?.length !== 0);
  }

  async #save(periodUtcMs: number, samples: Float32Array, mayHoldSignal: boolean): Promise<void> {
    const { settings, savePeriod, notices } = this.#parts;
    const { savePeriods } = settings();
    if (savePeriods === 'none' || (savePeriods === 'decoded' && !mayHoldSignal)) return;
    await savePeriod(periodUtcMs, samples, protocolOf(settings()).periodMs, this.#crossOf.get(samples)).catch(
      (error: unknown) => notices.post('save', 'warning', `A period could not be saved: ${messageOf(error)}`),
    );
  }
}
