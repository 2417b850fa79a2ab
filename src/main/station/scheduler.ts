/** Decides when to transmit and when to stop: the periods, Tune and the watchdog. */
import type { Line, TxView } from '../../shared/contract/events.ts';
import { profileOf, protocolOf, type Settings } from '../../shared/contract/settings.ts';
import { durationSeconds, type TonePattern } from '../../shared/dsp/tone-synthesizer.ts';

import { isFirstPeriod, periodStartOf } from '../../shared/modes.ts';
import { bandOf } from '../../shared/station/bands.ts';
import type { DialPlan } from '../../shared/station/dial-plan.ts';
import type { Activity } from './activity.ts';
import type { Clock } from './clock.ts';
import type { Desk, Outgoing } from './desk.ts';
import type { Notices } from './notices.ts';
import type { Receiver } from './receiver.ts';
import type { Disturbance, Timekeeper } from './timekeeper.ts';
import type { Transmitter } from './transmitter.ts';
import type { Tuner } from './tuner.ts';

export interface SchedulerParts {
  readonly clock: Clock;
  readonly time: Timekeeper;
  readonly transmitter: Transmitter;
  readonly tuner: Tuner;
  readonly receiver: Receiver;
  readonly desk: Desk;
  readonly activity: Activity;
  readonly notices: Notices;
  readonly settings: () => Settings;
  readonly plan: () => DialPlan;
  /** Why the station must not transmit now. A test carrier needs no Moon. */
  readonly hold: (needsMoon: boolean) => string | null;
}

interface Sending {
  /** Null for Tune. */
  readonly outgoing: Outgoing | null;
  readonly periodUtcMs: number;
  readonly signature: string;
  line: Line | null;
  hasBegun: boolean;
}

/** Time for the radio's replies and the sound card's buffer, on top of the operator's delays. */
const MARGIN_MS = 800;
/** These are fractions of a message's length. After a later start, too little of it would be left. */
const LATEST_START_FRACTION = 0.21;
const WAIT_FOR_DECODE_FRACTION = 0.14;
/** Nothing shorter could be copied, so nothing shorter counts as sent. */
const BEGUN_FRACTION = 0.19;
const COMPLETE_FRACTION = 0.75;
const TUNE_SECONDS = 30;
const AUDIO_LIMITS_HZ = { low: 200, high: 3300 };

export class Scheduler {
  readonly #parts: SchedulerParts;
  #enabled = false;
  #sending: Sending | null = null;
  /** The period that has had its transmission. A fault never gets a second try in it. */
  #servedUtcMs: number | null = null;
  #attendedAtMs = -Infinity;
  #lastSendingMs = -Infinity;
  #quietUntilMs = -Infinity;
  /** As of the last tick. After a stall, the sound card may report its early end before the next one. */
  #wasSending = false;

  constructor(parts: SchedulerParts) {
    this.#parts = parts;
  }

  /** How long before its period a transmission is set in motion. */
  get #aheadMs(): number {
    return this.#parts.transmitter.leadMs + MARGIN_MS - protocolOf(this.#parts.settings()).startMs;
  }

  /** The same, but null for a period in which nothing is to be sent. */
  aheadOfMs(periodUtcMs: number): number | null {
    const settings = this.#parts.settings();
    return this.#enabled && isFirstPeriod(periodUtcMs, protocolOf(settings).periodMs) === settings.txFirst
      ? this.#aheadMs
      : null;
  }

  get view(): Omit<TxView, 'phase' | 'stages'> {
    return {
      enabled: this.#enabled,
      tuning: this.#sending?.outgoing === null,
      message: this.#sending?.outgoing?.message ?? null,
      hold: this.#hold(this.#sending?.outgoing !== null),
      watchdogMsLeft: this.#enabled ? this.#watchdogMsLeft : null,
    };
  }

  get #watchdogMsLeft(): number {
    return this.#attendedAtMs + 60_000 * this.#parts.settings().watchdogMinutes - this.#parts.clock.monotonicMs();
  }

  /** The operator has done something, which is all that resets the watchdog. */
  attend(): void {
    this.#attendedAtMs = this.#parts.clock.monotonicMs();
  }

  enable(): void {
    if (!this.#enabled && !this.#sending) this.#servedUtcMs = null;
    this.#enabled = true;
    this.#parts.notices.dismiss('tx');
  }

  /** A transmission under way runs to its end. */
  disable(): void {
    this.#enabled = false;
  }

  /** `reason` is for a halt that the operator did not ask for. */
  halt(reason?: string): void {
    if (reason && (this.#enabled || this.#sending)) this.#parts.notices.post('tx', 'warning', `Tx is off. ${reason}.`);
    this.#enabled = false;
    this.#parts.transmitter.stop();
  }

  tune(on: boolean): void {
    const { transmitter, time, settings } = this.#parts;
    if (!on) return this.#sending?.outgoing === null ? transmitter.stop() : undefined;
    const hold = this.#hold(false) ?? (transmitter.isReady ? null : 'The station is not in receive');
    if (hold) throw new Error(`Cannot tune. ${hold}.`);
    const { txAudioHz } = profileOf(settings());
    this.#enabled = false;
    this.#start(null, { slotSeconds: 1, frequenciesHz: new Array<number>(TUNE_SECONDS).fill(txAudioHz) }, time.utcMs);
  }

  disturb(disturbance: Disturbance): void {
    const cause =
      disturbance === 'step' ? "The computer's clock jumped, or the computer slept" : 'The computer stalled';
    if (this.#sending || this.#wasSending) this.#abort(cause);
    // The same period may now come round again, or the next one at once.
    if (disturbance === 'step') this.#quietUntilMs = this.#lastSendingMs + protocolOf(this.#parts.settings()).periodMs;
  }

  tick(): void {
    if (this.#enabled && this.#watchdogMsLeft <= 0) {
      this.halt(`The watchdog ran out after ${this.#parts.settings().watchdogMinutes} minutes with no action from you`);
    }
    if (this.#parts.transmitter.isStuck) this.halt('The radio would not unkey');
    if (this.#sending) this.#watch(this.#sending);
    else if (this.#enabled) this.#startIfDue();
    this.#wasSending = this.#parts.transmitter.isWanted;
  }

  #hold(isMessage: boolean): string | null {
    const { clock, hold, desk, settings, plan } = this.#parts;
    if (clock.monotonicMs() < this.#quietUntilMs) return 'Waiting a period after a jump of the clock';
    const edgesHz = [0, AUDIO_LIMITS_HZ.high].map(
      (audioHz) => plan().skedHz('tx') + plan().correctionHz('tx', this.#parts.time.utcMs) + audioHz,
    );
    if (!edgesHz.every(bandOf)) return `The signal would reach outside the ${settings().band} band`;
    return hold(isMessage) ?? (isMessage && !this.#sending ? desk.hold : null);
  }

  /** Everything that decides what goes on the air. */
  #signature(isMessage: boolean): string {
    const { settings, desk, plan } = this.#parts;
    const { mode, txAudioHz, dopplerMethod } = profileOf(settings());
    const dial = `${txAudioHz} ${plan().skedHz('tx')} ${plan().offsetHz('tx')} ${dopplerMethod} ${settings().myGrid}`;
    return isMessage ? `${dial} ${mode} ${settings().txFirst} ${desk.dxGrid} ${desk.next?.message}` : dial;
  }

  #abort(cause: string): void {
    this.#parts.notices.post('tx', 'warning', `Transmission stopped. ${cause}.`);
    this.#parts.transmitter.stop();
  }

  #watch(sending: Sending): void {
    const { transmitter, clock } = this.#parts;
    this.#lastSendingMs = clock.monotonicMs();
    const { onAirSeconds } = transmitter;
    if (onAirSeconds !== null) this.#progress(sending, onAirSeconds);
    if (!transmitter.isWanted) return;
    const isMessage = sending.outgoing !== null;
    const hold = this.#hold(isMessage);
    if (hold) return this.#abort(hold);
    if (this.#signature(isMessage) === sending.signature) return;
    transmitter.stop();
    this.#servedUtcMs = null;
  }

  #progress(sending: Sending, seconds: number): void {
    const { activity, desk, receiver, settings } = this.#parts;
    const { outgoing, periodUtcMs } = sending;
    if (!outgoing || seconds <= 0) return;
    const frequencyHz = profileOf(settings()).txAudioHz;
    sending.line ??= activity.add([
      { kind: 'sent', periodUtcMs, message: outgoing.message, frequencyHz, cutShort: false },
    ])[0];
    if (sending.hasBegun || 1000 * seconds < BEGUN_FRACTION * protocolOf(settings()).lengthMs) return;
    sending.hasBegun = true;
    receiver.skip(periodUtcMs);
    // If the operator has turned to another station, this message is no part of that contact.
    if (this.#signature(true) === sending.signature) desk.apply({ type: 'sendingBegan', periodUtcMs, ...outgoing });
  }

  #startIfDue(): void {
    const { time, transmitter, receiver, desk, settings, notices } = this.#parts;
    const { periodMs, startMs, lengthMs, modulate } = protocolOf(settings());
    const periodUtcMs = periodStartOf(time.utcMs + this.#aheadMs, periodMs);
    const lateMs = time.utcMs + this.#aheadMs - periodUtcMs;
    const isOurs = isFirstPeriod(periodUtcMs, periodMs) === settings().txFirst && periodUtcMs !== this.#servedUtcMs;
    if (
      !isOurs ||
      lateMs > LATEST_START_FRACTION * lengthMs ||
      (receiver.isDecoding && lateMs < WAIT_FOR_DECODE_FRACTION * lengthMs)
    )
      return;
    if (!transmitter.isReady || this.#hold(true)) return;
    this.#servedUtcMs = periodUtcMs;
    const outgoing = desk.next!;
    try {
      this.#start(outgoing, modulate(outgoing.message, profileOf(settings()).txAudioHz), periodUtcMs + startMs);
    } catch (error) {
      notices.post('tx', 'warning', (error as Error).message);
    }
  }

  #start(outgoing: Outgoing | null, tones: TonePattern, startUtcMs: number): void {
    const { transmitter, tuner, plan, time, desk, activity, clock } = this.#parts;
    const { slotSeconds } = tones;
    const dialHz = tuner.txDialHz(startUtcMs);
    const frequenciesHz = tones.frequenciesHz.map(
      (hz, slot) => hz + plan().audioShiftHz('tx', startUtcMs + 1000 * slotSeconds * (slot + 0.5), dialHz),
    );
    if (frequenciesHz.some((hz) => hz < AUDIO_LIMITS_HZ.low || hz > AUDIO_LIMITS_HZ.high)) {
      throw new Error(
        "Cannot transmit. The tones would leave the radio's passband: check the Tx frequency and Doppler method.",
      );
    }
    const sending: Sending = {
      outgoing,
      periodUtcMs: periodStartOf(startUtcMs, protocolOf(this.#parts.settings()).periodMs),
      signature: this.#signature(!!outgoing),
      line: null,
      hasBegun: false,
    };
    this.#sending = sending;
    this.#lastSendingMs = clock.monotonicMs();
    transmitter.start({
      pattern: { slotSeconds, frequenciesHz },
      startMonotonicMs: outgoing && time.monotonicAt(startUtcMs),
      dialHz,
      onEnd: (playedSeconds) => {
        this.#progress(sending, playedSeconds);
        this.#sending = null;
        const isComplete = playedSeconds >= COMPLETE_FRACTION * durationSeconds(tones);
        if (!isComplete && sending.line?.kind === 'sent') activity.replace({ ...sending.line, cutShort: true });
        if (isComplete && outgoing) desk.apply({ type: 'sendingCompleted', step: outgoing.step });
      },
    });
  }
}
