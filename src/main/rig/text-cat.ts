/** What Kenwood's and Yaesu's protocols share: commands of two letters that end in a semicolon. */
import { setTimeout as delay } from 'node:timers/promises';
import type { RigSettings } from '../../shared/station/hardware.ts';
import type { TextModel } from '../../shared/station/rig-models.ts';
import { Refusal, unlessRefused } from '../device/device.ts';
import type { Rig } from '../device/rig.ts';
import type { Conversation } from '../device/serial/conversation.ts';
import { Queue } from '../runtime/queue.ts';

const ERROR_REPLY = /^[?EON]$/;
/** After an error, the rest of the replies get this long to arrive and be ignored. */
const DRAIN_MS = 60;
const MODE_NAMES = new Map(Object.entries({ 1: 'LSB', 2: 'USB', 3: 'CW', 4: 'FM', 5: 'AM', 7: 'CW' }));

/** The mode codes on which the two families agree. */
export function modeNameOf(code: string): string {
  return MODE_NAMES.get(code) ?? 'another mode';
}

export class TextCat {
  readonly #talk: Conversation;
  readonly #model: TextModel;
  readonly #queue = new Queue();

  constructor(talk: Conversation, model: TextModel) {
    this.#talk = talk;
    this.#model = model;
  }

  /** Returns what follows the command in its reply. */
  read(command: string, what: string): Promise<string> {
    return this.#exchange('', command, `tell its ${what}`);
  }

  /** A set gets no reply, so a read follows it to show that it has passed. */
  async set(commands: string, purpose: string): Promise<void> {
    await this.#exchange(commands, 'ID', purpose);
  }

  /** "TX;" is a question to a Yaesu and keys a Kenwood, so nothing else is sent until the family is known. */
  async identify(idDigits: number): Promise<void> {
    const id = (await unlessRefused(this.read('ID', 'model'))) ?? (await this.read('ID', 'model'));
    if (id.length !== idDigits)
      throw new Error(`The radio on ${this.#talk.name} is no ${this.#model.name}: it answers ID${id}`);
    await unlessRefused(this.set('AI0;', 'stop its reports'));
  }

  key(mode: RigSettings['mode']): Promise<void> {
    return this.set(mode === 'dataUsb' ? this.#model.keyData : this.#model.key, 'key');
  }

  /** The parts of a driver that are the same in both families. */
  common(): Omit<Rig, 'readMode' | 'setSplit' | 'readPtt' | 'setPtt'> {
    const model = this.#model;
    const readHz = async (vfo: string): Promise<number> => {
      const digits = await this.read(vfo, 'frequency');
      if (!/^\d{8,11}$/.test(digits)) throw new Refusal(`The ${model.name} gave no frequency`);
      return Number(digits);
    };
    const setHz = async (vfo: string, frequencyHz: number): Promise<void> => {
      const digits = String(frequencyHz).padStart(model.frequencyDigits, '0');
      if (frequencyHz < 0 || digits.length > model.frequencyDigits)
        throw new Refusal(`The ${model.name} cannot tune to ${frequencyHz} Hz`);
      await this.set(`${vfo}${digits};`, 'tune');
    };
    return {
      name: `${model.name} on ${this.#talk.name}`,
      capabilities: { retunesWhileKeyed: model.retunesWhileKeyed, lacksDataMode: model.dataUsb === model.usb },
      close: () => this.#talk.close(),
      readFrequencyHz: () => readHz('FA'),
      setFrequencyHz: (frequencyHz) => setHz('FA', frequencyHz),
      readTxFrequencyHz: () => readHz('FB'),
      setTxFrequencyHz: (frequencyHz) => setHz('FB', frequencyHz),
      setMode: (mode) => this.set(model[mode], 'set its mode'),
    };
  }

  #exchange(commands: string, query: string, purpose: string): Promise<string> {
    return this.#queue.run(async () => {
      const reply = await this.#talk.ask(`${commands}${query};`, (received) =>
        received
          .split(';')
          .slice(0, -1)
          .map((each) => each.replace(/^[^A-Z?]+/, ''))
          .find((each) => (each.startsWith(query) && each !== query) || ERROR_REPLY.test(each)),
      );
      if (!ERROR_REPLY.test(reply)) return reply.slice(query.length);
      await delay(DRAIN_MS);
      throw new Refusal(`The ${this.#model.name} refused to ${purpose}`);
    });
  }
}
