/** Options that several commands share, and checks on their values. */
import { InvalidArgumentError, Option } from 'commander';
import { isCallsign } from '../../shared/amateur/callsign.ts';
import { LOCATOR_PATTERN } from '../../shared/amateur/locator.ts';
import { parseUtcMs } from '../../shared/base/text.ts';
import { MODES, type OperatingMode } from '../../shared/modes/modes.ts';

export function numberFrom(min: number, max: number, { whole = false } = {}): (text: string) => number {
  return (text) => {
    const value = text.trim() === '' ? NaN : Number(text.replace(',', '.'));
    if (value >= min && value <= max && (!whole || Number.isInteger(value))) return value;
    throw new InvalidArgumentError(`Give a ${whole ? 'whole ' : ''}number from ${min} to ${max}.`);
  };
}

export function locator(text: string): string {
  if (!LOCATOR_PATTERN.test(text.toUpperCase()))
    throw new InvalidArgumentError('Give a locator such as FN42 or FN42hn.');
  return text.toUpperCase();
}

export function callsign(text: string): string {
  if (!isCallsign(text.toUpperCase())) throw new InvalidArgumentError('Give a callsign such as K1ABC.');
  return text.toUpperCase();
}

export function isoTime(text: string): number {
  const utcMs = parseUtcMs(text);
  if (utcMs === null) throw new InvalidArgumentError('Give a time such as 2026-10-31T01:00:00Z.');
  return utcMs;
}

export function modeOption(modes: readonly OperatingMode[] = MODES): Option {
  return new Option('--mode <mode>', 'JT65A to JT65C, or Q65 with its period and submode, such as Q65-60A').argParser(
    (text): OperatingMode => {
      const mode = modes.find((each) => each === text.toUpperCase());
      if (!mode) throw new InvalidArgumentError(`The modes are ${modes.join(', ')}.`);
      return mode;
    },
  );
}

export const mhzOption = (): Option =>
  new Option('--mhz <frequency>', 'the frequency on the air').argParser(numberFrom(28, 100_000)).makeOptionMandatory();
export const jsonOption = (): Option => new Option('--json', 'print one JSON object a line');
export const dataDirOption = (): Option => new Option('--data-dir <dir>', 'the folder for settings and logs');
