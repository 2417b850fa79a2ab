/** The operator's commands that choose whom to work, and what to send them. */
import { bandOf } from '../../shared/amateur/bands.ts';
import { isSameStation } from '../../shared/amateur/callsign.ts';
import type { ContactCommand } from '../../shared/contact/commands.ts';
import { parseMessage } from '../../shared/contact/parse-message.ts';
import { protocolOf } from '../../shared/contract/settings.ts';
import { isFirstPeriod, periodStartOf } from '../../shared/modes/modes.ts';
import type { Sked } from '../../shared/plan/sked.ts';
import type { Assembly } from './assemble.ts';
import { changeSettings } from './settings-change.ts';

/** The start of the partner's period that is running, or has just ended. */
function lastListeningUtcMs({ time: { utcMs }, current }: Assembly): number {
  const { periodMs } = protocolOf(current.settings);
  return periodStartOf(utcMs, periodMs) - (isFirstPeriod(utcMs, periodMs) === current.settings.txFirst ? periodMs : 0);
}

function loadSked(parts: Assembly, { call, grid, frequencyHz, mode, txFirst }: Sked): void {
  const { current, scheduler, transmitter, tuner, contact } = parts;
  if (scheduler.isBusy || transmitter.mayHaveRf) throw new Error('Halt Tx before loading a sked');
  if (isSameStation(call, current.settings.myCall)) throw new Error(`${call} is your own callsign`);
  const band = bandOf(frequencyHz)!;
  void changeSettings(parts, { band, txFirst, profiles: { [band]: { frequencyHz, mode } } });
  tuner.forceRetune();
  contact.reset();
  contact.choosePartner(call, grid);
}

function answer(parts: Assembly, lineId: number): void {
  const { current, activity, contact, scheduler } = parts;
  const line = activity.heardLine(lineId);
  const from = parseMessage(line.message)?.from;
  if (!from || isSameStation(from, current.settings.myCall)) throw new Error('That message names no station to answer');
  contact.apply({ type: 'answer', periodUtcMs: line.periodUtcMs, decode: line });
  const profiles = { [current.settings.band]: { rxAudioHz: Math.round(line.frequencyHz) } };
  void changeSettings(parts, {
    txFirst: !isFirstPeriod(line.periodUtcMs, protocolOf(current.settings).periodMs),
    profiles,
  });
  scheduler.enable();
}

/** The partner is chosen at once. A locator that has to be looked up follows when it has been found. */
async function lookUpGrid({ contact, knownStations }: Assembly, call: string): Promise<void> {
  const grid = await knownStations.gridOf(call);
  if (grid && contact.partner?.call === call && !contact.dxGrid) contact.choosePartner(call, grid);
}

export function obeyContactCommand(parts: Assembly, command: ContactCommand): Promise<void> | void {
  const { contact } = parts;
  switch (command.type) {
    case 'choosePartner': {
      const { call, grid } = command;
      // Only a new call is looked up, so that a list never replaces a locator that the partner has sent.
      const needsGrid = !grid && !!call && call !== contact.partner?.call;
      contact.choosePartner(call, grid);
      return needsGrid ? lookUpGrid(parts, call) : undefined;
    }
    case 'chooseStep':
      if (command.step !== 'cq' && !contact.partner) throw new Error('Enter a DX call first');
      return contact.apply(command);
    case 'chooseReport':
      return contact.apply(command);
    case 'chooseText':
      return contact.chooseText(command.text);
    case 'chooseCwReport':
      return void (contact.cwReport = command.report);
    case 'copyByEar':
      return contact.copyByEar(command.step, command.report, lastListeningUtcMs(parts));
    case 'loadSked':
      return loadSked(parts, command.sked);
    case 'answer':
      return answer(parts, command.lineId);
    case 'logContact':
      return contact.logByHand();
  }
}
