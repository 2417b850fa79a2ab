/** Keys and unkeys the radio by the operator's method, and believes neither until the radio agrees. */
import type { RigSettings } from '../../../shared/station/hardware.ts';
import { type Clock, sleep } from '../../device/clock.ts';
import { Refusal, type Switch, unlessRefused } from '../../device/device.ts';
import type { Devices, Guard } from '../../device/devices.ts';
import { Link } from '../../device/link.ts';
import type { Rig } from '../../device/rig.ts';

const CONFIRM_WITHIN_MS = 1200;
const ASK_EVERY_MS = 100;
/** VOX hangs on for a time that only the radio knows. */
const MIN_VOX_RELEASE_MS = 1000;

export class Ptt {
  readonly #clock: Clock;
  readonly #devices: Devices;
  readonly #rig: Link<Rig>;
  readonly #line: Link<Switch>;
  readonly #guard: Link<Guard>;
  #settings: RigSettings;
  #mayBeKeyed = false;

  constructor(clock: Clock, devices: Devices, rig: Link<Rig>, settings: RigSettings, onChange: () => void) {
    this.#clock = clock;
    this.#devices = devices;
    this.#rig = rig;
    this.#line = new Link(clock, { onChange });
    this.#guard = new Link(clock, { onChange });
    this.#settings = settings;
  }

  /** We keyed the radio, or found it keyed, and have not yet seen it stop. */
  get mayBeKeyed(): boolean {
    return this.#mayBeKeyed;
  }

  get hold(): string | null {
    if (this.#isImpossible) return 'Choose a radio or a PTT method in Settings';
    if (this.#line.trouble) return `PTT: ${this.#line.trouble}`;
    return this.#guard.trouble && `Guard: ${this.#guard.trouble}`;
  }

  get #isImpossible(): boolean {
    return this.#settings.ptt === 'cat' && this.#settings.driver === 'none';
  }

  configure(settings: RigSettings): void {
    this.#settings = settings;
    const { ptt, pttPath } = settings;
    const address = ptt === 'rts' || ptt === 'dtr' ? { output: ptt, path: pttPath, channel: 1 } : null;
    this.#line.configure(address, address && ((onLost) => this.#devices.openSwitch(address, onLost)));
    this.#guard.configure(
      'guard',
      this.#isImpossible || ptt === 'vox' ? null : (onLost) => this.#devices.openGuard(onLost),
    );
  }

  tick(): void {
    this.#line.tick();
    this.#guard.tick();
  }

  /** Null where the radio cannot or may not be asked. */
  async read(): Promise<boolean | null> {
    const { ptt, confirmPtt } = this.#settings;
    return this.#rig.isConfigured && (ptt === 'cat' || confirmPtt) ? this.#rig.use((rig) => rig.readPtt()) : null;
  }

  async key(isWanted: () => boolean, holdsKey = false): Promise<void> {
    const settings = this.#settings;
    if (this.#guard.isConfigured) await this.#guard.use((guard) => guard.arm(settings, holdsKey));
    if (!isWanted()) return;
    this.#mayBeKeyed = true;
    await this.#set(true);
    if (settings.ptt !== 'vox' && !(await this.#becomes(true, CONFIRM_WITHIN_MS, isWanted)) && isWanted()) {
      throw new Error('The radio did not go to transmit');
    }
    if (isWanted()) await sleep(this.#clock, settings.leadMs);
  }

  /** Throws unless the radio is known to have stopped. */
  async unkey(): Promise<void> {
    const { ptt, releaseMs } = this.#settings;
    // Some radios refuse to unkey when they are already receiving, so the answer that counts is the reading.
    const refusal = await this.#set(false).catch((error: unknown) => {
      if (error instanceof Refusal) return error;
      throw error;
    });
    const first = await this.read();
    if (first) this.#mayBeKeyed = true;
    if (refusal && first !== false) throw refusal;
    const patienceMs = CONFIRM_WITHIN_MS + (ptt === 'vox' ? 2 * MIN_VOX_RELEASE_MS : 0);
    if (first && !(await this.#becomes(false, patienceMs, () => true)))
      throw new Error('The radio still reports transmit');

    // Also when we never keyed it: the program that ran before us may have.
    await sleep(this.#clock, ptt === 'vox' && this.#mayBeKeyed ? Math.max(releaseMs, MIN_VOX_RELEASE_MS) : releaseMs);
    this.#mayBeKeyed = false;
    this.#guard.device?.disarm();
  }

  async close(): Promise<void> {
    await Promise.all([this.#line.close(), this.#guard.close()]);
  }

  async #set(keyed: boolean): Promise<void> {
    if (this.#line.isConfigured) await this.#line.use((line) => line.set(keyed));
    else if (this.#settings.ptt === 'cat' && this.#rig.isConfigured) await this.#rig.use((rig) => rig.setPtt(keyed));
  }

  async #becomes(keyed: boolean, patienceMs: number, isWanted: () => boolean): Promise<boolean> {
    const deadlineMs = this.#clock.monotonicMs() + patienceMs;
    // A busy radio refuses the question, which is no answer either way.
    while ((await unlessRefused(this.read().then((reading) => reading ?? keyed))) !== keyed) {
      if (!isWanted() || this.#clock.monotonicMs() > deadlineMs) return false;
      await sleep(this.#clock, ASK_EVERY_MS);
    }
    return true;
  }
}
