/** Yaesu's newer, text protocol. */
import type { RigSettings } from '../../shared/station/hardware.ts';
import type { TextModel } from '../../shared/station/rig-models.ts';
import type { Rig } from '../device/rig.ts';
import type { Conversation } from '../device/serial/conversation.ts';
import { TextCat } from './text-cat.ts';

export async function greetYaesu(talk: Conversation, model: TextModel, settings: RigSettings): Promise<Rig> {
  const cat = new TextCat(talk, model);
  await cat.identify(4);
  const { key, ...common } = cat.common(settings, 'MD0', 'C');
  return {
    ...common,
    async setSplit(on) {
      const isOn = (await cat.read(model.splitOn.slice(0, 2), 'split')) !== '0';
      if (isOn !== on) await cat.set(on ? model.splitOn : model.splitOff, 'set split');
    },
    readPtt: async () => (await cat.read('TX', 'PTT')) !== '0',
    setPtt: (keyed) => (keyed ? cat.set(key, 'key') : cat.set('TX0;', 'unkey')),
  };
}
