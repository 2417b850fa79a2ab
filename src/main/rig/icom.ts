/** Icom's CI-V. */
import type { RigSettings } from '../../shared/station/hardware.ts';
import type { IcomModel } from '../../shared/station/rig-models.ts';
import { Refusal, unlessRefused } from '../device/device.ts';
import { DATA_USB, type Rig } from '../device/rig.ts';
import type { Conversation } from '../device/serial/conversation.ts';

const PREAMBLE = 0xfe;
const END = 0xfd;
/** The computer's address on the bus. */
const CONTROLLER = 0xe0;
const DONE = 0xfb;
const REFUSED = 0xfa;
const COLLISION = 0xfc;
const COMMANDS = {
  readFrequency: [0x03],
  readMode: [0x04],
  setFrequency: [0x05],
  setMode: [0x06],
  split: [0x0f],
  dataMode: [0x1a, 0x06],
  ptt: [0x1c, 0x00],
  otherFrequency: [0x25, 0x01],
  otherMode: [0x26, 0x01],
};
const USB = 0x01;
/** What the split command reads and sets. Codes above `simplex` are repeater shifts. */
const SPLIT = { off: 0x00, on: 0x01, simplex: 0x10 };
const WIDEST_FILTER = 0x01;
const MODE_NAMES: Partial<Record<number, string>> = {
  0: 'LSB',
  [USB]: 'USB',
  2: 'AM',
  3: 'CW',
  4: 'RTTY',
  5: 'FM',
  7: 'CW',
};
/** Above this, the IC-905 takes six bytes of frequency. */
const FIVE_BYTES_UP_TO_HZ = 5.85e9;
const COLLISION_ATTEMPTS = 3;

function modeName(code: number, isData: boolean): string {
  return code === USB && isData ? DATA_USB : (MODE_NAMES[code] ?? 'another mode');
}

function toBcd(frequencyHz: number): number[] {
  const digits = String(frequencyHz).padStart(frequencyHz > FIVE_BYTES_UP_TO_HZ ? 12 : 10, '0');
  if (!/^(\d\d){5,6}$/.test(digits)) throw new Refusal(`CI-V cannot carry ${frequencyHz} Hz`);
  return [...Buffer.from(digits, 'hex').reverse()];
}

function fromBcd(bytes: number[]): number {
  const digits = Buffer.from(bytes).reverse().toString('hex');
  if (!/^(\d\d){5,6}$/.test(digits)) throw new Refusal('The radio gave no frequency');
  return Number(digits);
}

/** The frames that this radio sent to us, without our own echo, transceive broadcasts or other radios' traffic. */
function bodiesFrom(received: string, address: number): number[][] {
  const frames = received.split(String.fromCharCode(END)).slice(0, -1);
  return frames.flatMap((frame) => {
    const bytes = [...Buffer.from(frame, 'latin1')];
    const [to, from, ...body] = bytes.slice(bytes.lastIndexOf(PREAMBLE) + 1);
    return to === CONTROLLER && from === address ? [body] : [];
  });
}

export async function greetIcom(talk: Conversation, model: IcomModel, settings: RigSettings): Promise<Rig> {
  const address = settings.civAddress ?? model.address;

  async function exchange(body: number[], answer: number[], purpose: string): Promise<number[]> {
    const frame = String.fromCharCode(PREAMBLE, PREAMBLE, address, CONTROLLER, ...body, END);
    const isAnswer = (reply: number[]): boolean => reply[0] === REFUSED || answer.every((byte, i) => reply[i] === byte);
    for (let attempt = 0; attempt < COLLISION_ATTEMPTS; attempt++) {
      const reply = await talk.ask(
        frame,
        (received) =>
          bodiesFrom(received, address).find(isAnswer) ??
          (received.includes(String.fromCharCode(COLLISION)) ? [COLLISION] : null),
      );
      if (reply[0] === REFUSED) throw new Refusal(`The ${model.name} refused to ${purpose}`);
      if (reply[0] !== COLLISION) return reply.slice(answer.length);
    }
    throw new Error(`The CI-V bus on ${talk.name} is jammed`);
  }
  const read = (command: number[], what: string): Promise<number[]> => exchange(command, command, `tell its ${what}`);
  const set = async (command: number[], data: number[], purpose: string): Promise<void> =>
    void (await exchange([...command, ...data], [DONE], purpose));

  const readIsData = async (): Promise<boolean> => (await read(COMMANDS.dataMode, 'data mode'))[0] !== 0;
  // A radio in satellite mode, or an old one, will not say.
  const readSplitCode = async (): Promise<number | null> =>
    (await unlessRefused(read(COMMANDS.split, 'split')))?.[0] ?? null;
  const setTxMode = (mode: RigSettings['mode']): Promise<void> =>
    set(COMMANDS.otherMode, [USB, Number(mode === 'dataUsb'), WIDEST_FILTER], 'set its Tx mode');

  const rig: Rig = {
    name: `${model.name} on ${talk.name}`,
    capabilities: { retunesWhileKeyed: model.retunesWhileKeyed, lacksDataMode: !model.hasDataMode },
    close: () => talk.close(),
    readFrequencyHz: async () => fromBcd(await read(COMMANDS.readFrequency, 'frequency')),
    setFrequencyHz: async (frequencyHz) => set(COMMANDS.setFrequency, toBcd(frequencyHz), 'tune'),
    readTxFrequencyHz: async () => fromBcd(await read(COMMANDS.otherFrequency, 'Tx frequency')),
    setTxFrequencyHz: async (frequencyHz) => set(COMMANDS.otherFrequency, toBcd(frequencyHz), 'set its Tx frequency'),
    async readMode() {
      const [code] = await read(COMMANDS.readMode, 'mode');
      const needsDataSwitch = code === USB && model.hasDataMode && settings.mode === 'dataUsb';
      return modeName(code, needsDataSwitch && (await readIsData()));
    },
    async readTxMode() {
      if (!model.reachesOtherVfo) return null;
      const [code, data] = await read(COMMANDS.otherMode, 'Tx mode');
      return modeName(code, data !== 0);
    },
    setTxMode,
    async setMode(mode) {
      // Setting the mode also resets the filter, so what is already right is left alone.
      if ((await read(COMMANDS.readMode, 'mode'))[0] !== USB) await set(COMMANDS.setMode, [USB], 'go to USB');
      const wantsData = mode === 'dataUsb';
      if (!model.hasDataMode || (await readIsData()) === wantsData) return;
      await set(COMMANDS.dataMode, wantsData ? [1, WIDEST_FILTER] : [0, 0], 'set data mode');
    },
    async setSplit(on) {
      if (on && !model.reachesOtherVfo)
        throw new Refusal(`The ${model.name} cannot work split by CAT. Choose "Fake it"`);
      const code = (await readSplitCode()) ?? SPLIT.off;
      if (on ? code === SPLIT.on : code === SPLIT.off || code === SPLIT.simplex) return;
      if (code > SPLIT.simplex) await set(COMMANDS.split, [SPLIT.simplex], 'end its repeater shift');
      await set(COMMANDS.split, [on ? SPLIT.on : SPLIT.off], 'set split');
      if (on) await setTxMode(settings.mode);
    },
    async readSplit() {
      const code = await readSplitCode();
      return code === null ? null : code !== SPLIT.off && code !== SPLIT.simplex;
    },
    readPtt: async () => (await read(COMMANDS.ptt, 'PTT'))[0] !== 0,
    setPtt: (keyed) => set(COMMANDS.ptt, [Number(keyed)], keyed ? 'key' : 'unkey'),
  };
  await unlessRefused(rig.readFrequencyHz());
  return rig;
}
