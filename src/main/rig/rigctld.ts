/** Any radio that Hamlib knows, through its daemon. */
import type { RigSettings } from '../../shared/station/hardware.ts';
import { type OnLost, unlessRefused } from '../device/device.ts';
import type { Rig } from '../device/rig.ts';
import { greet } from '../device/serial/conversation.ts';
import { command, connectToDaemon, fieldOf, HamlibRefusal, numberOf } from '../device/serial/hamlib.ts';

const MODE_NAMES = { usb: 'USB', dataUsb: 'PKTUSB' };

function nullIfUnsupported(error: unknown): null {
  if (error instanceof HamlibRefusal && error.isUnsupported) return null;
  throw error;
}

export async function openRigctld(settings: RigSettings, onLost: OnLost): Promise<Rig> {
  const talk = await connectToDaemon('rigctld', settings.host, settings.port, onLost);
  return greet(talk, async () => {
    const [, wantsVfo] = await talk.ask('\\chk_vfo\n', (received) => /([01])\r?\n/.exec(received));
    // With its cache on, the daemon answers "is it keyed?" with what it was last told, not with what the radio is doing.
    await unlessRefused(command(talk, '\\set_cache 0', 'turn its cache off'));
    const run = (letter: string, argument: string, purpose: string): Promise<string> =>
      command(talk, [letter, wantsVfo === '1' && 'currVFO', argument].filter(Boolean).join(' '), purpose);
    const modeName = async (): Promise<string> => fieldOf(await run('m', '', 'read the mode'), 'Mode');

    const rig: Rig = {
      name: talk.name,
      capabilities: { retunesWhileKeyed: true },
      close: () => talk.close(),
      readFrequencyHz: async () => numberOf(await run('f', '', 'read the frequency'), 'Frequency'),
      setFrequencyHz: async (frequencyHz) => void (await run('F', String(frequencyHz), 'set the frequency')),
      readTxFrequencyHz: async () => numberOf(await run('i', '', 'read the Tx frequency'), 'TX Frequency'),
      setTxFrequencyHz: async (frequencyHz) => void (await run('I', String(frequencyHz), 'set the Tx frequency')),
      readMode: async () => (await modeName()).replace(/^PKTUSB$|^USB-D$/, 'USB'),
      async setMode(mode) {
        if ((await modeName()) !== MODE_NAMES[mode]) await run('M', `${MODE_NAMES[mode]} -1`, 'set the mode');
      },
      async setSplit(on) {
        const reply = await run('s', '', 'read split').catch(nullIfUnsupported);
        if ((reply !== null && numberOf(reply, 'Split') !== 0) === on) return;
        await run('S', on ? '1 VFOB' : '0 VFOA', 'set split');
        if (on) await unlessRefused(run('X', `${MODE_NAMES[settings.mode]} -1`, 'set the Tx mode'));
      },
      async readPtt() {
        const reply = await run('t', '', 'read PTT').catch(nullIfUnsupported);
        return reply === null ? null : numberOf(reply, 'PTT') !== 0;
      },
      setPtt: async (keyed) =>
        void (await run('T', keyed ? '1' : '0', `${keyed ? 'key' : 'unkey'} the radio (was it started with -P RIG?)`)),
    };
    await unlessRefused(rig.readFrequencyHz());
    return rig;
  });
}
