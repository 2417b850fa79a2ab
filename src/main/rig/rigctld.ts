/** Any radio that Hamlib knows, through its daemon. */
import type { RigSettings } from '../../shared/station/hardware.ts';
import { type OnLost, unlessRefused } from '../device/device.ts';
import { DATA_USB, type Rig } from '../device/rig.ts';
import { greet } from '../device/serial/conversation.ts';
import { command, connectToDaemon, fieldOf, HamlibRefusal, numberOf } from '../device/serial/hamlib.ts';

const MODE_NAMES = { usb: 'USB', dataUsb: 'PKTUSB' };

function modeNameOf(hamlibName: string): string {
  return hamlibName === 'PKTUSB' || hamlibName === 'USB-D' ? DATA_USB : hamlibName;
}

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
    const readHamlibMode = async (): Promise<string> => fieldOf(await run('m', '', 'read the mode'), 'Mode');
    const readSplit = async (): Promise<boolean | null> => {
      const reply = await run('s', '', 'read split').catch(nullIfUnsupported);
      return reply === null ? null : numberOf(reply, 'Split') !== 0;
    };
    const setTxMode = async (mode: RigSettings['mode']): Promise<void> => {
      await run('X', `${MODE_NAMES[mode]} -1`, 'set the Tx mode');
    };

    const rig: Rig = {
      name: talk.name,
      capabilities: { retunesWhileKeyed: true, swapsVfosForTxMode: true },
      close: () => talk.close(),
      readFrequencyHz: async () => numberOf(await run('f', '', 'read the frequency'), 'Frequency'),
      setFrequencyHz: async (frequencyHz) => void (await run('F', String(frequencyHz), 'set the frequency')),
      readTxFrequencyHz: async () => numberOf(await run('i', '', 'read the Tx frequency'), 'TX Frequency'),
      setTxFrequencyHz: async (frequencyHz) => void (await run('I', String(frequencyHz), 'set the Tx frequency')),
      readMode: async () => modeNameOf(await readHamlibMode()),
      async readTxMode() {
        const reply = await run('x', '', 'read the Tx mode').catch(nullIfUnsupported);
        const name = reply && fieldOf(reply, 'TX Mode');
        return name && name !== 'None' ? modeNameOf(name) : null;
      },
      setTxMode,
      readSplit,
      async setMode(mode) {
        if ((await readHamlibMode()) !== MODE_NAMES[mode]) await run('M', `${MODE_NAMES[mode]} -1`, 'set the mode');
      },
      async setSplit(on) {
        if (((await readSplit()) ?? false) === on) return;
        await run('S', on ? '1 VFOB' : '0 VFOA', 'set split');
        if (on) await unlessRefused(setTxMode(settings.mode));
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
