/** Keeps the radio on frequency and on upper sideband, and notices when the operator turns its knobs. */
import { bandOf, formatMhz } from '../../../shared/amateur/bands.ts';
import { Emitter } from '../../../shared/base/emitter.ts';
import { messageOf } from '../../../shared/base/errors.ts';
import type { TuningView } from '../../../shared/contract/events.ts';
import { isKeyedByLine, profileOf, type Settings } from '../../../shared/contract/settings.ts';
import type { RigSettings } from '../../../shared/station/hardware.ts';
import { type Clock, sleep } from '../../device/clock.ts';
import { Refusal, unlessRefused } from '../../device/device.ts';
import type { Devices } from '../../device/devices.ts';
import { type Link, Poll } from '../../device/link.ts';
import type { Rig } from '../../device/rig.ts';
import type { Timekeeper } from '../common/timekeeper.ts';
import type { DopplerPlanner } from './doppler-planner.ts';

export interface TunerParts {
  readonly clock: Clock;
  readonly time: Timekeeper;
  readonly rig: Link<Rig>;
  readonly settings: () => Settings;
  readonly devices: Devices;
  readonly doppler: DopplerPlanner;
}

export function rigIdentity(rig: RigSettings): unknown {
  return [rig.driver, rig.host, rig.port, rig.model, rig.path, rig.baudRate, rig.civAddress, rig.holdHigh, rig.mode];
}

/** Radios round to steps of up to this, so a smaller difference is not the operator's doing. */
const SAME_DIAL_HZ = 100;
const TX_TUNE_ATTEMPTS = 8;
const TX_TUNE_RETRY_MS = 200;

const isSameDial = (aHz: number, bHz: number | null): boolean => bHz !== null && Math.abs(aHz - bHz) < SAME_DIAL_HZ;

export class Tuner {
  readonly knobTurned = new Emitter<[skedHz: number]>();
  readonly #parts: TunerParts;
  readonly #poll: Poll;
  /** The radio that has been given our mode and frequency. */
  #setUp: Rig | null = null;
  /** The operator has asked for our frequency, so the radio is taken there from any band. */
  #insisted = false;
  #astray: string | null = null;
  #refusal: string | null = null;
  #readHz: number | null = null;
  #rxHz: number | null = null;
  #txHz: number | null = null;
  #transmitting = false;
  #refusesWhileKeyed = false;

  constructor(parts: TunerParts) {
    this.#parts = parts;
    this.#poll = new Poll(parts.clock, 1000);
  }

  get hold(): string | null {
    const { rig } = this.#parts;
    if (rig.trouble) return `Radio: ${rig.trouble}`;
    if (!rig.device) return null;
    return this.#astray ?? (rig.device === this.#setUp ? null : (this.#refusal ?? 'Setting up the radio'));
  }

  get warning(): string | null {
    return this.#parts.rig.device && (this.#astray ?? this.#refusal);
  }

  get view(): TuningView {
    const [plan, { utcMs }] = [this.#parts.doppler.plan, this.#parts.time];
    return {
      rxCorrectionHz: plan.correctionHz('rx', utcMs),
      txCorrectionHz: plan.correctionHz('tx', utcMs),
      rxDialHz: plan.dialHz('rx', utcMs),
      txDialHz: this.txDialHz(utcMs),
      rigAstray: !!this.#parts.rig.device && this.#astray !== null,
    };
  }

  get #retunesWhileKeyed(): boolean {
    const allowed = this.#parts.settings().rig.retuneWhileKeyed && !this.#refusesWhileKeyed;
    return allowed && this.#parts.rig.device?.capabilities.retunesWhileKeyed !== false;
  }

  txDialHz(utcMs: number): number {
    return this.#parts.doppler.plan.dialHz('tx', utcMs, !this.#retunesWhileKeyed);
  }

  /** What received audio needs, with the dial where it really is. */
  rxShiftHz(utcMs: number): number {
    const plan = this.#parts.doppler.plan;
    if (!plan.usesAudio) return 0;
    if (!this.#parts.rig.isConfigured) return plan.audioShiftHz('rx', utcMs, plan.dialHz('rx', utcMs));
    return this.#rxHz === null || this.#astray ? 0 : plan.audioShiftHz('rx', utcMs, this.#rxHz);
  }

  configure(): void {
    const { rig, devices } = this.#parts;
    const settings = this.#parts.settings().rig;
    rig.configure(
      rigIdentity(settings),
      settings.driver === 'none' ? null : (onLost) => devices.openRig(settings, onLost),
    );
  }

  forceRetune(): void {
    this.#insisted = true;
    this.#refusesWhileKeyed = false;
    this.#poll.hurry();
  }

  /** Resolves once the radio has been read back on `dialHz`. */
  async toTransmit(dialHz: number): Promise<void> {
    const { rig, clock } = this.#parts;
    this.#transmitting = true;
    this.#txHz = null;
    await this.#poll.idle();
    for (let attempt = 1; rig.isConfigured; attempt++) {
      try {
        return await rig.use((device) => this.#tuneForTx(device, dialHz));
      } catch (error) {
        if (!(error instanceof Refusal) || attempt === TX_TUNE_ATTEMPTS) throw error;
        await sleep(clock, TX_TUNE_RETRY_MS);
      }
    }
  }

  toReceive(): void {
    this.#transmitting = false;
    this.#poll.hurry();
  }

  /** While keyed, the dial is touched only with tones on the air, so that it never delays PTT. */
  tick(isOnAir: boolean): void {
    const { rig } = this.#parts;
    if (!rig.device || (this.#transmitting && !isOnAir)) return;
    this.#poll.tick(async () => {
      try {
        await rig.use((device) => (this.#transmitting ? this.#followTx(device) : this.#followRx(device)));
        this.#refusal = null;
      } catch (error) {
        if (error instanceof Refusal && !this.#transmitting) this.#refusal = messageOf(error);
      }
    });
  }

  get #isSplit(): boolean {
    return this.#parts.settings().rig.split === 'rig';
  }

  /** Completes "The radio is in …". For a key line the operator chooses CW on the radio, with its filter and sideband. */
  #modeMistake(mode: string): string | null {
    const wanted = isKeyedByLine(this.#parts.settings()) ? 'CW' : 'USB';
    return mode.replace(/^CWR$/, 'CW') === wanted ? null : `${mode}, not ${wanted}`;
  }

  #setTxHz(rig: Rig, dialHz: number): Promise<void> {
    return this.#isSplit ? rig.setTxFrequencyHz(dialHz) : rig.setFrequencyHz(dialHz);
  }

  async #tuneForTx(rig: Rig, dialHz: number): Promise<void> {
    await rig.setSplit(this.#isSplit);
    this.#txHz = dialHz;
    await this.#setTxHz(rig, dialHz);
    const readHz = await (this.#isSplit ? rig.readTxFrequencyHz() : rig.readFrequencyHz());
    if (!isSameDial(readHz, dialHz))
      throw new Refusal(`The radio stayed on ${formatMhz(readHz)} MHz when told ${formatMhz(dialHz)}`);
    const mode = await rig.readMode();
    const mistake = this.#modeMistake(mode);
    if (mistake) throw new Refusal(`The radio is in ${mistake}`);
  }

  async #followTx(rig: Rig): Promise<void> {
    const dialHz = this.txDialHz(this.#parts.time.utcMs);
    if (this.#retunesWhileKeyed && !this.#parts.doppler.plan.usesAudio && dialHz !== this.#txHz) {
      if ((await unlessRefused(this.#setTxHz(rig, dialHz))) === null) this.#refusesWhileKeyed = true;
      else this.#txHz = dialHz;
    }
    const mistake = this.#modeMistake(await rig.readMode());
    if (mistake) this.#astray = `The radio is transmitting in ${mistake}`;
  }

  async #followRx(rig: Rig): Promise<void> {
    const { settings, doppler, time } = this.#parts;
    const readHz = await rig.readFrequencyHz();
    let mode = await rig.readMode();
    const isOurs = this.#isOurs(readHz);
    const hasMoved = !isOurs && !isSameDial(readHz, this.#readHz);
    this.#readHz = readHz;

    const { band } = settings();
    if (!this.#insisted && !isOurs) {
      const airHz = readHz - doppler.plan.offsetHz('rx');
      if (bandOf(airHz) !== band) {
        this.#setUp = null;
        this.#astray = `The radio reads ${formatMhz(readHz)} MHz, which is outside the ${band} band`;
        return;
      }
      if (hasMoved && rig === this.#setUp && this.#rxHz !== null) {
        const skedHz = profileOf(settings()).frequencyHz + Math.round(readHz - this.#rxHz);
        this.#rxHz = readHz;
        return this.knobTurned.emit(skedHz);
      }
    }

    const isSettingUp = this.#insisted || rig !== this.#setUp;
    const dialHz = doppler.plan.dialHz('rx', time.utcMs);
    if (isSettingUp) await unlessRefused(rig.setSplit(this.#isSplit));
    if (dialHz !== readHz) await rig.setFrequencyHz(dialHz);
    this.#rxHz = dialHz;
    // The mode comes after the frequency, since radios keep one for each band.
    if (isSettingUp && !isKeyedByLine(settings())) {
      await rig.setMode(settings().rig.mode);
      mode = await rig.readMode();
    }
    const mistake = this.#modeMistake(mode);
    this.#astray = mistake && `The radio is in ${mistake}`;
    this.#setUp = rig;
    if (isSettingUp) this.#insisted = false;
  }

  #isOurs(readHz: number): boolean {
    if (isSameDial(readHz, this.#txHz) && !this.#isSplit && !isSameDial(readHz, this.#rxHz)) return true;
    this.#txHz = null;
    return isSameDial(readHz, this.#rxHz);
  }
}
