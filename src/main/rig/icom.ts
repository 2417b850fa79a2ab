/** Icom's CI-V. */
import type { RigSettings } from '../../shared/station/hardware.ts';
import type { IcomModel } from '../../shared/station/rig-models.ts';
import { Refusal, unlessRefused } from '../device/device.ts';
import type { Rig } from '../device/rig.ts';
import type { Conversation } from '../device/serial/conversation.ts';

const [PREAMBLE, END, CONTROLLER] = [0xfe, 0xfd, 0xe0];
const [DONE, REFUSED, COLLISION] = [0xfb, 0xfa, 0xfc];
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

/** Our own echo, transceive broadcasts and other radios on the bus all fail the test of addresses. */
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

  const rig: Rig = {
    name: `${model.name} on ${talk.name}`,
    capabilities: { retunesWhileKeyed: model.retunesWhileKeyed },
    close: () => talk.close(),
    readFrequencyHz: async () => fromBcd(await read(COMMANDS.readFrequency, 'frequency')),
    setFrequencyHz: async (frequencyHz) => set(COMMANDS.setFrequency, toBcd(frequencyHz), 'tune'),
    readTxFrequencyHz: async () => fromBcd(await read(COMMANDS.otherFrequency, 'Tx frequency')),
    setTxFrequencyHz: async (frequencyHz) => set(COMMANDS.otherFrequency, toBcd(frequencyHz), 'set its Tx frequency'),
    readMode: async () => MODE_NAMES[(await read(COMMANDS.readMode, 'mode'))[0]] ?? 'another mode',
    async setMode(mode) {
      // Setting the mode also resets the filter, so what is already right is left alone.
      if ((await rig.readMode()) !== 'USB') await set(COMMANDS.setMode, [USB], 'go to USB');
      const wantsData = mode === 'dataUsb';
      if (!model.hasDataMode || ((await read(COMMANDS.dataMode, 'data mode'))[0] !== 0) === wantsData) return;
      await set(COMMANDS.dataMode, wantsData ? [1, WIDEST_FILTER] : [0, 0], 'set data mode');
    },
    async setSplit(on) {
      if (on && !model.reachesOtherVfo)
        throw new Refusal(`The ${model.name} cannot work split by CAT. Choose "Fake it"`);
      // A radio in satellite mode, or an old one, will not say. Anything but 0 is split or a repeater shift.
      const [state] = (await unlessRefused(read(COMMANDS.split, 'split'))) ?? [0];
      if (on ? state === 1 : state === 0 || state === 0x10) return;
      if (state > 0x10) await set(COMMANDS.split, [0x10], 'end its repeater shift');
      await set(COMMANDS.split, [Number(on)], 'set split');
      if (on)
        await set(COMMANDS.otherMode, [USB, Number(settings.mode === 'dataUsb'), WIDEST_FILTER], 'set its Tx mode');
    },
    readPtt: async () => (await read(COMMANDS.ptt, 'PTT'))[0] !== 0,
    setPtt: (keyed) => set(COMMANDS.ptt, [Number(keyed)], keyed ? 'key' : 'unkey'),
  };
  await unlessRefused(rig.readFrequencyHz());
  return rig;
}
