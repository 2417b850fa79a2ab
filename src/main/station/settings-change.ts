/** What a change of settings touches. */
import type { RigSettings } from '../../shared/contract/hardware.ts';
import { isKeyedByLine, profileOf, protocolOf, type Settings } from '../../shared/contract/settings.ts';

/** The settings that a driver reads when it opens. */
export function rigIdentity({
  driver,
  host,
  port,
  model,
  path,
  baudRate,
  civAddress,
  holdHigh,
  mode,
}: RigSettings): unknown {
  return [driver, host, port, model, path, baudRate, civAddress, holdHigh, mode];
}

const ASPECTS = {
  /** Who and where we are. A contact cannot go on across a change. */
  station: ({ myCall, band }: Settings) => [myCall, band],
  /** What the messages and periods are. */
  turns: (settings: Settings) => [settings.band, protocolOf(settings).family, protocolOf(settings).periodMs],
  dial: (settings: Settings) => {
    const { frequencyHz, transverterOffsetHz } = profileOf(settings);
    return [frequencyHz, transverterOffsetHz, rigIdentity(settings.rig), isKeyedByLine(settings)];
  },
  /** What a measurement relies on. */
  antenna: ({ rotator, myGrid, audio }: Settings) => [rotator, myGrid, audio.input, audio.inputChannel],
  relays: (settings: Settings) => [
    profileOf(settings).stages,
    settings.inhibit,
    settings.cw.keyLine,
    settings.cw.keyPath,
  ],
  hardware: (settings: Settings) => [settings.rig, settings.band, settings.audio.output, isKeyedByLine(settings)],
};

export function changes(before: Settings, after: Settings): Record<keyof typeof ASPECTS, boolean> {
  const differs = (aspect: keyof typeof ASPECTS): boolean =>
    JSON.stringify(ASPECTS[aspect](before)) !== JSON.stringify(ASPECTS[aspect](after));
  return {
    station: differs('station'),
    turns: differs('turns'),
    dial: differs('dial'),
    antenna: differs('antenna'),
    relays: differs('relays'),
    hardware: differs('hardware'),
  };
}
