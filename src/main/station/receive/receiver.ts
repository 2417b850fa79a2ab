/** From the sound card to the waterfall, and once a period to the decoder. */
import { toBase64 } from '../../../shared/base/base64.ts';
import { Emitter } from '../../../shared/base/emitter.ts';
import { messageOf } from '../../../shared/base/errors.ts';
import type { EngineEvent, Health, Notice, StationState } from '../../../shared/contract/events.ts';
import { profileOf, protocolOf, type Settings } from '../../../shared/contract/settings.ts';
import { SHIFTER_HALF_WIDTH } from '../../../shared/dsp/frequency-shifter.ts';
import { PERIOD_RATE_HZ } from '../../../shared/dsp/sample-rate.ts';
import { Waterfall } from '../../../shared/dsp/waterfall.ts';
import { bandAround, type Decode, isWithin } from '../../../shared/modes/decode.ts';
import { isCw, type Mode, periodStartOf } from '../../../shared/modes/modes.ts';
import type { AudioBlock, AudioInput } from '../../device/audio.ts';
import type { Clock } from '../../device/clock.ts';
import type { DecodeJob, Decoder } from '../../device/decoder.ts';
import type { Devices } from '../../device/devices.ts';
import { Link } from '../../device/link.ts';
import type { Activity } from '../common/activity.ts';
import type { Notices } from '../common/notices.ts';
import type { Timekeeper } from '../common/timekeeper.ts';
import type { KnownStations } from '../contact/known-stations.ts';
import type { DopplerPlanner } from '../radio/doppler-planner.ts';
import { AveragedPeriods } from './averaged-periods.ts';
import { Channel } from './channel.ts';
import { CwListener } from './cw-listener.ts';
import { CLIP_LEVEL, InputWatch, sampleRateNotice } from './input-watch.ts';

export interface ReceiveServices {
  readonly decoder: Decoder;
  readonly savePeriod: (
    periodUtcMs: number,
    samples: Float32Array,
    periodMs: number,
    cross?: Float32Array | null,
  ) => Promise<void>;
  /** Filtered CW, for the operator's ears. */
  readonly onMonitor?: (samples: Float32Array) => void;
}

export interface ReceiverParts {
  readonly clock: Clock;
  readonly time: Timekeeper;
  readonly devices: Devices;
  readonly notices: Notices;
  readonly activity: Activity;
  readonly doppler: DopplerPlanner;
  readonly knownStations: KnownStations;
  readonly settings: () => Settings;
  readonly shiftHz: (utcMs: number) => number;
  readonly isReceiving: () => boolean;
  readonly emit: (event: EngineEvent) => void;
  readonly services: ReceiveServices;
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
  /** All of a period's decodes. */
  readonly periodDecoded = new Emitter<[periodUtcMs: number, decodes: readonly Decode[]]>();
  /** With the Doppler shift taken out. */
  readonly audio = new Emitter<
    [samples: Float32Array, firstUtcMs: number, isClipping: boolean, cross?: Float32Array]
  >();
  readonly #cwListener: CwListener;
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
    this.#cwListener = new CwListener({
      settings: parts.settings,
      emit: parts.emit,
      onMonitor: parts.services.onMonitor,
    });
  }

  get view(): StationState['rx'] {
    return {
      levelDbfs: this.input.device && this.watch.levelDbfs,
      decoding: this.isDecoding,
      average: this.averaged.view,
    };
  }

  get health(): Health {
    return this.input.health;
  }

  get notices(): Notice[] {
    return [
      ...(this.input.device ? this.watch.levelNotices : []),
      ...this.watch.clockNotices(this.#parts.settings().clockOffsetMs),
      ...sampleRateNotice('input', this.input.device?.errorPpm),
    ];
  }

  changeAverage(action: 'include' | 'exclude' | 'clear'): void {
    this.averaged.change(action);
  }

  noteClockStep(): void {
    this.discard();
    this.watch.forgetDelays();
  }

  get isDecoding(): boolean {
    return this.#decoding !== null;
  }

  configure(previous: Settings | null): void {
    const { devices, settings } = this.#parts;
    if (settings().clockOffsetMs !== previous?.clockOffsetMs) this.watch.forgetDelays();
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

  /** `neededAheadMs` says how long before a period its message must be known, or null if we are not to transmit in it. */
  tick(neededAheadMs: (periodUtcMs: number) => number | null): void {
    this.input.tick();
    const { time, settings } = this.#parts;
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
    this.periodDecoded.emit(periodUtcMs, []);
    if (samples) void this.#save(periodUtcMs, samples, false);
  }

  async close(): Promise<void> {
    this.discard();
    await this.input.close();
  }

  #take(block: AudioBlock): void {
    const { time, shiftHz, isReceiving, activity } = this.#parts;
    const utcMs = time.utcAt(block.firstMonotonicMs) - SHIFTER_DELAY_MS;
    const { periodMs } = protocolOf(this.#parts.settings());
    const blocks = block.crossSamples ? [block.samples, block.crossSamples] : [block.samples];
    if (blocks.length !== this.#channels.length) this.#channels = blocks.map(() => new Channel());
    const [samples, crossSamples] = blocks.map((each, i) =>
      this.#channels[i].write(each, utcMs, shiftHz(utcMs), periodMs),
    );
    this.#cwListener.take(samples, utcMs, isReceiving());
    this.audio.emit(samples, utcMs, block.peak >= CLIP_LEVEL, crossSamples);
    this.watch.noteBlock(block, isReceiving());
    for (const row of this.#waterfall.add(samples))
      activity.addRow({ utcMs, transmitting: !isReceiving(), levelsBase64: toBase64(row) });
  }

  /** The whole passband is searched for pilots while the last of the signal is still arriving. */
  #scout(periodUtcMs: number): void {
    const { settings } = this.#parts;
    const { decoder } = this.#parts.services;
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
    const { notices, settings, knownStations, doppler, activity } = this.#parts;
    const { decoder } = this.#parts.services;
    const onDecodes = (periodUtcMs: number, decodes: readonly Decode[]): void =>
      void activity.add(decodes.map((decode) => ({ kind: 'heard', periodUtcMs, ...decode })));
    const { searchPassband, audio, depth, assistance: assisted } = settings();
    const { rxAudioHz, toleranceHz, frequencyHz } = profileOf(settings());
    const stations = knownStations.forDecoder;
    const moon = doppler.sky?.figures(frequencyHz, this.#parts.time.utcMs);
    const spreadHz = moon ? (moon.dxSpreadHz ?? moon.selfSpreadHz) : undefined;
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
      if (moon && moon.elevationDeg > 0) this.watch.noteDecodes(decodes, moon.echoDelaySeconds);
      this.periodDecoded.emit(periodUtcMs, decodes);
    }
    await this.#save(periodUtcMs, samples, decodes?.length !== 0);
  }

  async #save(periodUtcMs: number, samples: Float32Array, mayHoldSignal: boolean): Promise<void> {
    const { settings, notices } = this.#parts;
    const { savePeriod } = this.#parts.services;
    const { savePeriods } = settings();
    if (savePeriods === 'none' || (savePeriods === 'decoded' && !mayHoldSignal)) return;
    await savePeriod(periodUtcMs, samples, protocolOf(settings()).periodMs, this.#crossOf.get(samples)).catch(
      (error: unknown) => notices.post('save', 'warning', `A period could not be saved: ${messageOf(error)}`),
    );
  }
}
