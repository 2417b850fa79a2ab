/** The operator's commands that choose whom to work, and what to send them. */
import type { ContactCommand } from '../../shared/contract/commands.ts';
import type { Sked } from '../../shared/contract/notebook.ts';
import { type Patch, protocolOf, type Settings } from '../../shared/contract/settings.ts';
import { isFirstPeriod, periodStartOf } from '../../shared/modes.ts';
import { isSameStation } from '../../shared/qso/callsign.ts';
import { parseMessage } from '../../shared/qso/parse-message.ts';
import { bandOf } from '../../shared/station/bands.ts';
import type { Activity } from './activity.ts';
import type { Desk } from './desk.ts';
import type { Scheduler } from './scheduler.ts';
import type { Timekeeper } from './timekeeper.ts';
import type { Tuner } from './tuner.ts';

export interface ContactParts {
  readonly time: Timekeeper;
  readonly activity: Activity;
  readonly desk: Desk;
  readonly scheduler: Scheduler;
  readonly tuner: Tuner;
  readonly settings: () => Settings;
  readonly change: (patch: Patch<Settings>) => void;
  readonly isOperating: () => boolean;
  readonly gridOf: (call: string) => string;
}

/** The start of the partner's period that is running, or has just ended. */
function lastListeningUtcMs({ time: { utcMs }, settings }: ContactParts): number {
  const { periodMs } = protocolOf(settings());
  return periodStartOf(utcMs, periodMs) - (isFirstPeriod(utcMs, periodMs) === settings().txFirst ? periodMs : 0);
}

function loadSked(
  { isOperating, settings, change, tuner, desk }: ContactParts,
  { call, grid, frequencyHz, mode, txFirst }: Sked,
): void {
  if (isOperating()) throw new Error('Halt Tx before loading a sked');
  if (isSameStation(call, settings().myCall)) throw new Error(`${call} is your own callsign`);
  const band = bandOf(frequencyHz)!;
  change({ band, txFirst, profiles: { [band]: { frequencyHz, mode } } });
  tuner.insist();
  desk.reset();
  desk.choosePartner(call, grid);
}

function answer({ activity, settings, desk, change, scheduler }: ContactParts, lineId: number): void {
  const line = activity.heardLine(lineId);
  const from = parseMessage(line.message)?.from;
  if (!from || isSameStation(from, settings().myCall)) throw new Error('That message names no station to answer');
  desk.apply({ type: 'answer', periodUtcMs: line.periodUtcMs, decode: line });
  const profiles = { [settings().band]: { rxAudioHz: Math.round(line.frequencyHz) } };
  change({ txFirst: !isFirstPeriod(line.periodUtcMs, protocolOf(settings()).periodMs), profiles });
  scheduler.enable();
}

export function obeyContactCommand(parts: ContactParts, command: ContactCommand): void {
  const { desk } = parts;
  switch (command.type) {
    case 'choosePartner': {
      const { call, grid } = command;
      // Only a new call is looked up, so that a list never replaces a locator that the partner has sent.
      return desk.choosePartner(call, grid || (call && call !== desk.partner?.call ? parts.gridOf(call) : ''));
    }
    case 'chooseStep':
      if (command.step !== 'cq' && !desk.partner) throw new Error('Enter a DX call first');
      return desk.apply(command);
    case 'chooseReport':
      return desk.apply(command);
    case 'chooseText':
      return desk.chooseText(command.text);
    case 'chooseCwReport':
      return void (desk.cwReport = command.report);
    case 'copyByEar':
      return desk.copyByEar(command.step, command.report, lastListeningUtcMs(parts));
    case 'loadSked':
      return loadSked(parts, command.sked);
    case 'answer':
      return answer(parts, command.lineId);
    case 'logContact':
      return desk.logByHand();
  }
}
