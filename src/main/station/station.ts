/** The engine. It is given its clock and devices, so it runs the same on the air, in practice and in tests. */
import { isMeasureCommand, type StationCommand } from '../../shared/contract/commands.ts';
import type { Contact } from '../../shared/contract/contact.ts';
import type { EngineEvent, Notice, StationState } from '../../shared/contract/events.ts';
import {
  equipmentOf,
  isKeyedByLine,
  type Patch,
  patchSettings,
  profileOf,
  protocolOf,
  type Settings,
} from '../../shared/contract/settings.ts';
import type { Measurement } from '../../shared/contract/notebook.ts';
import type { Profile } from '../../shared/contract/profile.ts';
import type { Decode, Stations } from '../../shared/decode.ts';
import { messageOf } from '../../shared/errors.ts';
import { type DopplerRatios, needsDxGrid } from '../../shared/moon/doppler-methods.ts';
import { baseCall, isSameStation } from '../../shared/qso/callsign.ts';
import { bestGrid } from '../../shared/qso/locator.ts';
import { DialPlan } from '../../shared/station/dial-plan.ts';
import { obstruction } from '../../shared/station/keep-out.ts';
import type { Decoder } from '../decoder/decoder.ts';
import type { Rig } from '../rig/rig.ts';
import { Activity } from './activity.ts';
import type { Clock } from './clock.ts';
import { type ContactParts, obeyContactCommand } from './contact-commands.ts';
import { CwListener } from './cw-listener.ts';
import { Desk } from './desk.ts';
import { describeRig, describeRotator } from './device-test.ts';
import type { Devices } from './devices.ts';
import { sampleRateNotice } from './input-watch.ts';
import { Instruments } from './instruments.ts';
import { Link } from './link.ts';
import { Notices, standing } from './notices.ts';
import { Receiver, type ReceiverParts } from './receiver.ts';
import { Scheduler } from './scheduler.ts';
import { changes, rigIdentity } from './settings-change.ts';
import { type Sky, skyOver } from './sky.ts';
import { Timekeeper } from './timekeeper.ts';
import { Tracker } from './tracker.ts';
import { Transmitter } from './transmitter.ts';
import { Tuner } from './tuner.ts';

export interface StationParts {
  readonly clock: Clock;
  readonly devices: Devices;
  readonly decoder: Decoder;
  readonly settings: Settings;
  /** Each stores durably, or throws. */
  readonly saveSettings: (settings: Settings) => void;
  readonly saveContact: (contact: Contact) => void;
  readonly saveMeasurement?: (measurement: Measurement) => void;
  readonly savePeriod: ReceiverParts['savePeriod'];
  /** Filtered CW, for the operator's ears. */
  readonly onMonitor?: (samples: Float32Array) => void;
  /** For deep search. */
  readonly workedStations?: () => Stations['known'];
  /** Where a station is known to have been, the most trusted first. */
  readonly gridsOf?: (call: string) => readonly string[];
  readonly emit: (event: EngineEvent) => void;
  readonly skyOver?: typeof skyOver;
}

const TICK_MS = 100;
const RETRY_LOG_TICKS = 50;
const CALLER_KEPT_PERIODS = 20;
const NO_DOPPLER = { self: 0, mutual: null };

export class Station {
  readonly activity: Activity;
  readonly notices = new Notices();
  readonly #parts: StationParts;
  readonly #time: Timekeeper;
  readonly #rig: Link<Rig>;
  readonly #tuner: Tuner;
  readonly #transmitter: Transmitter;
  readonly #tracker: Tracker;
  readonly #receiver: Receiver;
  readonly #desk: Desk;
  readonly #scheduler: Scheduler;
  readonly #instruments: Instruments;
  readonly #contactParts: ContactParts;
  #settings: Settings;
  #skyKept: { key: string; sky: Sky | null } = { key: '', sky: null };
  #wasMoonUp = false;
  #ticks = 0;
  #cancelTick: (() => void) | null = null;

  constructor(parts: StationParts) {
    const { clock, devices, decoder, saveContact, savePeriod, emit } = (this.#parts = parts);
    this.#settings = parts.settings;
    const time = (this.#time = new Timekeeper(clock, parts.settings.clockOffsetMs));
    const rig = (this.#rig = new Link<Rig>(clock, { onChange: () => this.#transmitter.doubt() }));
    const activity = (this.activity = new Activity(emit));
    const common = {
      clock,
      time,
      devices,
      rig,
      notices: this.notices,
      settings: () => this.#settings,
      plan: () => this.#plan,
    };

    const tuner = (this.#tuner = new Tuner({ ...common, onKnob: (frequencyHz) => this.#follow({ frequencyHz }) }));
    const transmitter = (this.#transmitter = new Transmitter({ ...common, tuner }));
    const desk = (this.#desk = new Desk({ ...common, saveContact, onOver: () => this.#scheduler.disable() }));
    const tracker = (this.#tracker = new Tracker({ ...common, sky: () => this.#sky }));
    const listener = new CwListener({ ...parts, ...common });
    const receiver = (this.#receiver = new Receiver({
      ...{ ...common, decoder, savePeriod },
      shiftHz: (utcMs) => tuner.rxShiftHz(utcMs),
      isReceiving: () => !transmitter.mayHaveRf,
      neededAheadMs: (periodUtcMs) => this.#scheduler.aheadOfMs(periodUtcMs),
      knowledge: () => ({ stations: this.stations, spreadHz: this.#spreadHz }),
      onAudio: (samples, utcMs, isClipping, crossSamples) => {
        listener.take(samples, utcMs, !transmitter.mayHaveRf);
        this.#instruments.take(samples, utcMs, isClipping, crossSamples);
      },
      onRow: (row) => activity.addRow(row),
      onDecodes: (periodUtcMs, decodes) =>
        void activity.add(decodes.map((decode) => ({ kind: 'heard', periodUtcMs, ...decode }))),
      onPeriod: (periodUtcMs, decodes) => this.#hear(periodUtcMs, decodes),
    }));
    this.#scheduler = new Scheduler({
      ...common,
      transmitter,
      tuner,
      receiver,
      desk,
      activity,
      hold: (needsMoon) => this.#hold(needsMoon),
    });
    this.#instruments = new Instruments({
      ...{ ...common, transmitter, receiver, tracker },
      scheduler: this.#scheduler,
      sky: () => this.#sky,
      saveMeasurement: parts.saveMeasurement,
    });
    this.#contactParts = {
      ...{ ...common, activity, desk, tuner, scheduler: this.#scheduler },
      change: (patch) => this.#change(patch),
      isOperating: () => this.isOperating,
      gridOf: (call) => this.#gridOf(call),
    };
    this.#configure(null);
    this.#loop();
  }

  get settings(): Settings {
    return this.#settings;
  }

  /** Tx is enabled, or the station is not back in receive. */
  get isOperating(): boolean {
    return this.#scheduler.isBusy || this.#transmitter.mayHaveRf;
  }

  get stations(): Stations {
    const [{ myCall }, { partner, dxGrid }] = [this.#settings, this.#desk];
    const { heard, known } = this.activity.stations;
    return {
      myCall,
      dxCall: partner?.call ?? '',
      dxGrid,
      heard,
      known: [...known, ...(this.#parts.workedStations?.() ?? [])],
    };
  }

  get hasUnsavedContact(): boolean {
    return this.#desk.notices.length > 0;
  }

  get state(): StationState {
    const [{ utcMs }, { input, watch, isDecoding, averaged }] = [this.#time, this.#receiver];
    return {
      utcMs,
      tx: { ...this.#scheduler.view, ...this.#transmitter.view },
      qso: this.#desk.view,
      callers: this.activity.callers(this.#settings.myCall, (call, periodUtcMs) => this.#isWaiting(call, periodUtcMs)),
      moon: this.#sky && {
        ...this.#sky.figures(profileOf(this.#settings).frequencyHz, utcMs),
        ...this.#sky.outlook(equipmentOf(this.#settings), utcMs),
      },
      tuning: this.#tuner.view,
      antenna: this.#tracker.view,
      rx: { levelDbfs: input.device && watch.levelDbfs, decoding: isDecoding, average: averaged.view },
      health: {
        input: input.health,
        output: this.#transmitter.output.health,
        rig: this.#rig.health,
        rotator: this.#tracker.link.health,
      },
      measure: this.#instruments.view,
      notices: this.#allNotices,
    };
  }

  /** Throws an Error fit to show if the command cannot be carried out. */
  async perform(command: StationCommand): Promise<string | null> {
    if (!this.#cancelTick) throw new Error('The station is shutting down');
    if (command.type === 'testDevice')
      return command.device === 'rig' ? describeRig(this.#rig) : describeRotator(this.#tracker.link);
    if (command.type === 'lookUpGrid') return this.#gridOf(command.call);
    this.#obey(command);
    this.#scheduler.attend();
    this.#tick();
    return null;
  }

  /** Nobody is at the controls any more. A message on the air runs to its end, and nothing follows it. */
  abandon(reason: string): void {
    if (this.#scheduler.isBusy) this.notices.post('tx', 'warning', `Tx is off. ${reason}.`);
    if (this.#scheduler.isPulsing) this.#instruments.stop();
    this.#scheduler.tune(false);
    this.#scheduler.disable();
  }

  /** Ends any transmission in the usual order first. */
  async close(): Promise<void> {
    this.#cancelTick?.();
    this.#cancelTick = null;
    this.#scheduler.halt();
    this.#instruments.stop();
    await Promise.all([this.#transmitter.close(), this.#tracker.close(), this.#receiver.close()]);
    this.#desk.flush();
  }

  get #sky(): Sky | null {
    const [{ myGrid }, { dxGrid }] = [this.#settings, this.#desk];
    const key = `${myGrid} ${dxGrid}`;
    if (this.#skyKept.key !== key)
      this.#skyKept = { key, sky: myGrid ? (this.#parts.skyOver ?? skyOver)(myGrid, dxGrid || null) : null };
    return this.#skyKept.sky;
  }

  get #plan(): DialPlan {
    const [profile, { rig }] = [profileOf(this.#settings), this.#settings];
    const ratiosAt = (utcMs: number): DopplerRatios => this.#sky?.ratios(utcMs) ?? NO_DOPPLER;
    // An echo then comes back on the tone that was sent, and the receiver's dial never moves.
    if (this.#scheduler.isPulsing)
      return new DialPlan({ ...profile, dopplerMethod: 'callDx' }, { ...rig, dopplerInAudio: true }, ratiosAt);
    return new DialPlan(profile, rig, ratiosAt, isKeyedByLine(this.#settings));
  }

  get #spreadHz(): number | undefined {
    const moon = this.#sky?.figures(profileOf(this.#settings).frequencyHz, this.#time.utcMs);
    return moon ? (moon.dxSpreadHz ?? moon.selfSpreadHz) : undefined;
  }

  /** What was just heard comes first, since stations move. */
  #gridOf(call: string): string {
    const heard = this.activity.stations.known.filter((station) => station.call === call).map(({ grid }) => grid);
    return bestGrid([...heard, ...(this.#parts.gridsOf?.(call) ?? [])]);
  }

  #isWaiting(call: string, periodUtcMs: number): boolean {
    const { partner, workedUtcMs } = this.#desk;
    const sinceUtcMs = Math.max(
      workedUtcMs.get(baseCall(call)) ?? 0,
      this.#time.utcMs - CALLER_KEPT_PERIODS * protocolOf(this.#settings).periodMs,
    );
    return periodUtcMs > sinceUtcMs && !(partner && isSameStation(partner.call, call));
  }

  get #allNotices(): Notice[] {
    const { input, watch } = this.#receiver;
    const lacksGrid = needsDxGrid(profileOf(this.#settings).dopplerMethod) && !this.#desk.dxGrid;
    return [
      ...this.#transmitter.notices,
      ...this.#desk.notices,
      ...this.notices.all,
      ...standing('rig', 'warning', this.#tuner.warning),
      ...standing('rotator', 'warning', this.#tracker.warning),
      ...(input.device ? watch.levelNotices : []),
      ...watch.clockNotices(this.#settings.clockOffsetMs),
      ...sampleRateNotice('input', input.device?.errorPpm),
      ...sampleRateNotice('output', this.#transmitter.output.device?.errorPpm),
      ...standing('doppler', 'warning', lacksGrid && "This Doppler method needs the partner's locator."),
    ];
  }

  #hold(needsMoon: boolean): string | null {
    const { myCall, keepOut } = this.#settings;
    if (!myCall || !this.#sky) return 'Enter your callsign and locator in Settings';
    const fault = this.#tuner.hold ?? this.#transmitter.hold;
    if (fault || !needsMoon) return fault ?? this.#tracker.hold(false);
    const moon = this.#sky.look('moon', this.#time.utcMs);
    const blocked = moon.elevationDeg < 0 ? 'below the horizon' : obstruction(keepOut, moon);
    return blocked ? `The Moon is ${blocked}` : this.#tracker.hold(true);
  }

  #loop(): void {
    this.#cancelTick = this.#parts.clock.after(TICK_MS, () => this.#loop());
    if (++this.#ticks % RETRY_LOG_TICKS === 0) this.#desk.flush();
    this.#tick();
  }

  #tick(): void {
    const disturbance = this.#time.tick(this.#settings.clockOffsetMs);
    if (disturbance) this.#scheduler.disturb(disturbance);
    if (disturbance === 'step') {
      this.#receiver.discard();
      this.#receiver.watch.forgetDelays();
    }
    const isMoonUp = !!this.#sky && this.#sky.look('moon', this.#time.utcMs).elevationDeg >= 0;
    if (this.#wasMoonUp && !isMoonUp) this.#scheduler.halt('The Moon has set');
    this.#wasMoonUp = isMoonUp;

    this.#receiver.tick();
    this.#scheduler.tick();
    this.#instruments.tick();
    this.#rig.tick();
    this.#transmitter.tick();
    this.#tuner.tick(this.#transmitter.onAirSeconds !== null);
    this.#tracker.tick();
  }

  #obey(command: Exclude<StationCommand, { type: 'testDevice' | 'lookUpGrid' }>): void {
    switch (command.type) {
      case 'halt':
        this.#scheduler.halt();
        return this.#instruments.stop();
      case 'enableTx':
        return command.enabled ? this.#scheduler.enable() : this.#scheduler.disable();
      case 'tune':
        return this.#scheduler.tune(command.on);
      case 'changeAverage':
        return this.#receiver.averaged.change(command.action);
      case 'point':
        if (this.#instruments.isReadingNoise) this.#instruments.stop();
        return this.#tracker.point(command.target);
      case 'retuneRig':
        return this.#tuner.insist();
      case 'dismissNotice':
        return this.notices.dismiss(command.id);
      case 'changeSettings':
        return changes(this.#change(command.patch), this.#settings).dial ? this.#tuner.insist() : undefined;
      default:
        return isMeasureCommand(command)
          ? this.#instruments.obey(command)
          : obeyContactCommand(this.#contactParts, command);
    }
  }

  #hear(periodUtcMs: number, decodes: readonly Decode[]): void {
    const profile = profileOf(this.#settings);

    const moon = this.#sky?.figures(profile.frequencyHz, periodUtcMs);
    if (moon && moon.elevationDeg > 0) this.#receiver.watch.noteDecodes(decodes, moon.echoDelaySeconds);
    const beforeHz = this.#desk.partner?.frequencyHz;
    this.#desk.apply({ type: 'periodHeard', periodUtcMs, decodes });
    const partnerHz = this.#desk.partner?.frequencyHz;
    if (partnerHz && partnerHz !== beforeHz) this.#follow({ rxAudioHz: Math.round(partnerHz) });
  }

  /** A change that comes from the air or the radio's knob, not from a command. */
  #follow(patch: Partial<Profile>): void {
    try {
      this.#change({ profiles: { [this.#settings.band]: patch } });
    } catch (error) {
      this.notices.post('settings', 'warning', messageOf(error));
    }
  }

  /** Returns the settings as they were. */
  #change(patch: Patch<Settings>): Settings {
    const previous = this.#settings;
    const next = patchSettings(previous, patch);
    const changed = changes(previous, next);
    if ((changed.hardware && this.#transmitter.isSending) || (changed.relays && this.#transmitter.mayHaveRf)) {
      throw new Error('That cannot be changed while the radio is transmitting. Halt first.');
    }
    this.#settings = next;
    if (changed.station) {
      this.#scheduler.halt();
      this.#desk.reset();
    }
    if (changed.turns) {
      this.#scheduler.halt();
      this.#desk.chooseText(null);
      this.activity.noteBandOrModeChange();
    }
    if (changed.turns || changed.station) this.#receiver.discard();
    if (changed.turns || changed.station || changed.antenna) this.#instruments.stop();
    if (next.clockOffsetMs !== previous.clockOffsetMs) this.#receiver.watch.forgetDelays();
    this.#configure(previous);
    this.#parts.emit({ type: 'settings', settings: next });
    try {
      this.#parts.saveSettings(next);
    } catch (error) {
      this.notices.post('settings', 'warning', `The settings are in use, but could not be saved: ${messageOf(error)}`);
    }
    return previous;
  }

  #configure(previous: Settings | null): void {
    const { rig } = this.#settings;
    this.#rig.configure(
      rigIdentity(rig),
      rig.driver === 'none' ? null : (onLost) => this.#parts.devices.openRig(rig, onLost),
    );
    this.#transmitter.configure(previous);
    this.#tracker.configure(previous);
    this.#receiver.configure();
  }
}
