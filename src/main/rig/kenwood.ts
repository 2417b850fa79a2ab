/** Kenwood's protocol, which Elecraft also speaks. */
import type { RigSettings } from '../../shared/station/hardware.ts';
import type { TextModel } from '../../shared/station/rig-models.ts';
import { Refusal } from '../device/device.ts';
import type { Rig } from '../device/rig.ts';
import type { Conversation } from '../device/serial/conversation.ts';
import { TextCat } from './text-cat.ts';

/** Offsets in the reply to IF, counted from its first letter. */
const STATUS = { transmitting: 28, vfo: 30, split: 32, length: 37 };

export async function greetKenwood(talk: Conversation, model: TextModel, settings: RigSettings): Promise<Rig> {
  const cat = new TextCat(talk, model);
  await cat.identify(3);
  // Mode 6 is FSK on a Kenwood, and data on an Elecraft.
  const { key, ...common } = cat.common(settings, 'MD', model.dataUsb.startsWith('MD6') ? '6' : null);
  const readStatus = async (): Promise<string> => {
    const status = `IF${await cat.read('IF', 'status')}`;
    if (status.length !== STATUS.length) throw new Refusal(`The ${model.name} gave a garbled status`);
    return status;
  };
  return {
    ...common,
    async setSplit(on) {
      const status = await readStatus();
      if (status[STATUS.vfo] !== '0' || (status[STATUS.split] === '1') !== on)
        await cat.set(on ? model.splitOn : model.splitOff, 'set split');
    },
    readPtt: async () => (await readStatus())[STATUS.transmitting] !== '0',
    setPtt: (keyed) => (keyed ? cat.set(key, 'key') : cat.set('RX;', 'unkey')),
  };
}
