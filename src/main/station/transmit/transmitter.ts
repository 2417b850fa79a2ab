/** Performs the moves of the T/R sequencer on the radio, the relays and the sound card. */
import { messageOf } from '../../../shared/base/errors.ts';
import type { Notice, TxView } from '../../../shared/contract/events.ts';
import { isKeyedByLine, profileOf, type Settings } from '../../../shared/contract/settings.ts';
import { durationSeconds, type TonePattern } from '../../../shared/dsp/tone-synthesizer.ts';
import { isAtRest, isRfOff, type Move, stepTr, TR_START, type TrEvent } from '../../../shared/station/tr-sequencer.ts';
import type { AudioOutput, Playback } from '../../device/audio.ts';
import { type Clock, settlesWithin, sleep } from '../../device/clock.ts';
import type { Device } from '../../device/device.ts';
import type { Devices } from '../../device/devices.ts';
import { Link, Poll } from '../../device/link.ts';
import type { Rig } from '../../device/rig.ts';
import { type Notices, standing } from '../common/notices.ts';
import type { StateStore } from '../common/state-store.ts';
import type { Tuner } from '../radio/tuner.ts';
import { Keyer } from './keyer.ts';
import { Ptt } from './ptt.ts';
import { Relays } from './relays.ts';

export interface Transmission {
  readonly pattern: TonePattern;
  /** Null for as soon as the station is ready. */
  readonly startMonotonicMs: number | null;
  readonly dialHz: number;
  /** Called once, when the tones have ended or will never begin. */
  readonly onEnd: (playedSeconds: number) => void;
}

export interface TransmitterParts {
  readonly clock: Clock;
  readonly devices: Devices;
  readonly rig: Link<Rig>;
  readonly tuner: Tuner;
  readonly stateStore: StateStore;
  readonly notices: Notices;
  readonly settings: () => Settings;
}

const RETRY_MS = 150;
/** A sound card that has not fallen silent this long after it should have is shut down. */
const SILENCE_WITHIN_MS = 1500;
const STUCK_AFTER_MS = 3000;
const CLOSE_WITHIN_MS = 5000;

export class Transmitter {
  readonly output: Link<AudioOutput>;
  readonly #parts: TransmitterParts;
  readonly #ptt: Ptt;
  readonly #relays: Relays;
  readonly #keyer: Keyer;
  readonly #pttPoll: Poll;
  #state = TR_START;
  #job: Transmission | null = null;
  #playing: { playback: Playback; drop: () => void; startMs: number; endMs: number } | null = null;
  /** This descent of the ladder follows a transmission, not a doubt. */
  #hasSwitched = false;
  #failure: { text: string; sinceMs: number } | null = null;
  #isKeyedByHand = false;
  #isClosed = false;

  constructor(parts: TransmitterParts) {
    const { clock, devices, rig, settings } = (this.#parts = parts);
    const onChange = (): void => this.resetToReceive();
    rig.changed.listen(onChange);
    this.#ptt = new Ptt(clock, devices, rig, settings().rig, onChange);
    const hooks = { onChange, mayOpen: () => isRfOff(this.#state) };
    this.#relays = new Relays(clock, devices, hooks);
    this.#keyer = new Keyer(clock, devices, hooks);
    this.output = new Link(clock, { onChange: () => this.#setLevel() });
    this.#pttPoll = new Poll(clock, 500);
  }

  get isReady(): boolean {
    return isAtRest(this.#state);
  }

  /** From a transmission being asked for until its tones have ended. */
  get isSending(): boolean {
    return this.#job !== null;
  }

  /** Sending, and not yet told to stop. */
  get isWanted(): boolean {
    return this.#state.wanted;
  }

  /** Moving a relay now could destroy something. */
  get mayHaveRf(): boolean {
    return this.isSending || this.#ptt.mayBeKeyed || this.#isKeyedByHand;
  }

  get isStuck(): boolean {
    return (
      this.#ptt.mayBeKeyed &&
      !!this.#failure &&
      this.#parts.clock.monotonicMs() - this.#failure.sinceMs > STUCK_AFTER_MS
    );
  }

  /** How long the tones have been on the air. Null before and after. */
  get onAirSeconds(): number | null {
    const sinceMs = this.#playing && this.#state.wanted ? this.#parts.clock.monotonicMs() - this.#playing.startMs : -1;
    return sinceMs < 0 ? null : sinceMs / 1000;
  }

  /** The delays that come before the first sample. */
  get leadMs(): number {
    return this.#relays.stages.reduce((sum, { delayMs }) => sum + delayMs, this.#parts.settings().rig.leadMs);
  }

  get hold(): string | null {
    if (isKeyedByLine(this.#parts.settings())) {
      if (this.#keyer.line.trouble) return `CW key: ${this.#keyer.line.trouble}`;
    } else if (!this.output.isConfigured) return 'Choose a sound output in Settings';
    else if (this.output.trouble) return `Sound output: ${this.output.trouble}`;
    if (this.#isKeyedByHand) return 'The radio is keyed by something else';
    return this.#ptt.hold ?? this.#relays.hold ?? this.#failure?.text ?? null;
  }

  get notices(): Notice[] {
    const failure = this.#ptt.mayBeKeyed && this.#failure;
    const text =
      failure &&
      `The radio may still be transmitting: switch it off. Unkeying goes on, and no relay will move. ${failure.text}.`;
    return standing('stuck', 'alarm', text);
  }

  get view(): Pick<TxView, 'phase' | 'stages'> {
    const { engaged, moving, wanted } = this.#state;
    const isUnknown = !this.isReady && !this.#hasSwitched && !this.#ptt.mayBeKeyed;
    const stages = [...this.#relays.stages.map(({ name }) => name), 'Radio'].map(
      (name, index): TxView['stages'][number] => {
        if (index + 1 >= engaged) return { name, position: 'receive' };
        if (isUnknown) return { name, position: 'unknown' };
        return { name, position: moving && index + 2 === engaged ? 'moving' : 'transmit' };
      },
    );
    if (wanted) return { phase: this.#playing ? 'transmitting' : 'switching', stages };
    return { phase: this.isReady ? 'receiving' : isUnknown ? 'unknown' : 'releasing', stages };
  }

  /** Only the Tx level may change while `isSending`, and no stage while `mayHaveRf`. */
  configure(previous: Settings | null): void {
    const { devices } = this.#parts;
    const settings = this.#parts.settings();
    const wiringOf = (each: Settings | null): string =>
      JSON.stringify(each && [each.rig, each.inhibit, profileOf(each).stages, each.cw.keyLine, each.cw.keyPath]);
    const { audio } = settings;
    this.output.configure(audio.output, audio.output ? (onLost) => devices.openOutput(audio, onLost) : null);
    this.#setLevel();
    if (wiringOf(previous) === wiringOf(settings)) return;
    this.#relays.configure(profileOf(settings).stages, settings.inhibit);
    this.#ptt.configure(settings.rig);
    this.#keyer.configure(settings.cw);
    this.#isKeyedByHand = false;
    this.resetToReceive();
  }

  /** Stops any transmission, then unkeys the radio and sets every relay afresh. */
  resetToReceive(): void {
    this.#dispatch({ type: 'doubt', stageCount: this.#relays.stages.length });
  }

  /** Call only while `isReady`. */
  start(job: Transmission): void {
    this.#job = job;
    this.#hasSwitched = true;
    this.#dispatch({ type: 'want' });
  }

  stop(): void {
    this.#dispatch({ type: 'release' });
  }

  tick(): void {
    this.output.tick();
    this.#ptt.tick();
    this.#relays.tick();
    this.#keyer.line.tick();
    if (this.#playing && this.#parts.clock.monotonicMs() > this.#playing.endMs + RETRY_MS) this.stop();
    if (this.#parts.rig.device && (this.isReady || this.onAirSeconds !== null))
      this.#pttPoll.tick(() => this.#checkPtt());
  }

  /** If the radio cannot be unkeyed in time, the guard is left to go on trying. */
  async close(): Promise<string | null> {
    const { clock, rig } = this.#parts;
    this.stop();
    const deadlineMs = clock.monotonicMs() + CLOSE_WITHIN_MS;
    while ((this.#hasSwitched || this.#ptt.mayBeKeyed) && clock.monotonicMs() < deadlineMs) {
      rig.tick();
      await sleep(clock, 20);
    }
    this.#isClosed = true;
    await Promise.all([this.output.close(), this.#keyer.line.close()]);
    await Promise.all([rig.close(), this.#ptt.close()]);
    await this.#relays.close();
    return this.#ptt.mayBeKeyed ? 'The radio may still be transmitting: switch it off.' : null;
  }

  #setLevel(): void {
    this.output.device?.setAmplitude(10 ** (this.#parts.settings().audio.txLevelDb / 20));
  }

  async #checkPtt(): Promise<void> {
    const before = this.#state;
    const isKeyed = await this.#ptt.read();
    if (this.#state !== before) return;
    if (this.isReady) {
      // With relays in receive, any RF goes into the preamplifier.
      if (isKeyed && this.#relays.stages.length > 0) {
        this.#parts.notices.post(
          'unkey',
          'alarm',
          'The radio was keyed with the relays in receive. Check the preamplifier.',
        );
        this.resetToReceive();
      } else this.#isKeyedByHand = !!isKeyed;
    } else if (isKeyed === false && this.#parts.settings().rig.ptt !== 'vox') {
      this.#parts.notices.post('tx', 'warning', 'Transmission stopped: the radio left transmit by itself.');
      this.stop();
    }
  }

  #dispatch(event: TrEvent): void {
    if (this.#isClosed) return;
    const { state, move } = stepTr(this.#state, event);
    this.#state = state;
    if (this.isReady) this.#hasSwitched = false;
    if (move) void this.#make(move);
    if (!state.wanted && !this.#playing) this.#finishJob(0);
  }

  #finishJob(playedSeconds: number): void {
    const job = this.#job;
    this.#job = null;
    job?.onEnd(playedSeconds);
  }

  async #make(move: Move): Promise<void> {
    const { clock, notices } = this.#parts;
    try {
      await (move.to === 'transmit' ? this.#engage(move) : this.#release(move));
    } catch (error) {
      const text = messageOf(error);
      if (move.to === 'transmit') notices.post('tx', 'warning', `Could not transmit. ${text}.`);
      else {
        this.#failure = { text, sinceMs: this.#failure?.sinceMs ?? clock.monotonicMs() };
        await sleep(clock, RETRY_MS);
      }
      return this.#dispatch({ type: 'failed' });
    }
    this.#failure = null;
    this.#dispatch({ type: 'moved' });
  }

  async #engage({ rung }: Move): Promise<void> {
    const { clock, tuner, settings } = this.#parts;
    const [job, byLine] = [this.#job!, isKeyedByLine(settings())];
    if (rung.kind === 'stage') return this.#relays.move(rung.index, 'transmit');
    if (rung.kind === 'ptt') return this.#ptt.key(() => this.#state.wanted, byLine);
    if (rung.kind === 'dial') {
      await tuner.toTransmit(job.dialHz);
      if (await this.#ptt.read()) throw new Error('The radio is keyed by something else');
      return;
    }
    const link: Link<Device> = byLine ? this.#keyer.line : this.output;
    const { device } = link;
    if (!device) throw new Error(`${byLine ? 'CW key' : 'Sound output'}: ${link.health.detail}`);
    const drop = (): void =>
      link.drop(device, new Error(`The ${byLine ? 'key line' : 'sound card'} stopped responding`));
    const startMs = job.startMonotonicMs ?? clock.monotonicMs();
    const playback = (byLine ? this.#keyer : this.output.device!).play(job.pattern, startMs);
    const endMs = startMs + 1000 * durationSeconds(job.pattern);
    this.#playing = { playback, drop, startMs: Math.max(startMs, clock.monotonicMs()), endMs };
    void playback.ended.then(() => this.#playing?.playback === playback && this.stop());
  }

  async #release({ rung }: Move): Promise<void> {
    const { tuner, notices } = this.#parts;
    if (rung.kind === 'stage') return this.#relays.move(rung.index, 'receive');
    if (rung.kind === 'dial') return tuner.toReceive();
    if (rung.kind === 'audio') return this.#silence();
    const trouble = this.#ptt.mayBeKeyed && this.#failure;
    await this.#ptt.unkey();
    if (trouble)
      notices.post('unkey', 'alarm', `The radio did not unkey when first told, but has now. ${trouble.text}.`);
  }

  async #silence(): Promise<void> {
    if (!this.#playing) return;
    const { clock, settings } = this.#parts;
    const { playback, drop } = this.#playing;
    playback.stop();
    const hasEnded = await settlesWithin(clock, SILENCE_WITHIN_MS, playback.ended);
    if (!hasEnded) drop();
    // Nothing can be said of what a card played before it hung.
    const playedSeconds = hasEnded ? await playback.ended : 0;
    this.#playing = null;
    this.#finishJob(playedSeconds);
    await sleep(clock, settings().rig.tailMs);
  }
}
