/** The six messages of a contact (ARRL Handbook 2010, Table 30.6), in the fullest form that survives packing. */
import { formatReport } from '../jt65/grid-field.ts';
import { textAsSent } from '../jt65/message.ts';
import { baseCall } from './callsign.ts';
import type { Step } from './parse-message.ts';

export interface Operator {
  readonly myCall: string;
  readonly myGrid: string;
  /** OOO and the two-tone RO, RRR and 73, in place of reports in decibels. */
  readonly useShorthand: boolean;
}

/** Null where there is no partner, or where a call does not fit any JT65 message. */
export type StandardMessages = Readonly<Record<Step, string | null>>;

export function standardMessages(operator: Operator, dxCall: string | null, reportDb: number): StandardMessages {
  const { myCall, useShorthand } = operator;
  const grid = operator.myGrid.slice(0, 4);
  const intact = (...texts: string[]): string | null => texts.find((text) => textAsSent(text) === text) ?? null;
  const cq = intact(`CQ ${myCall} ${grid}`, `CQ ${myCall}`);
  const pair = `${baseCall(dxCall ?? '')} ${baseCall(myCall)}`;
  // A pair that cannot carry an acknowledgement must not start a contact, even one in shorthands.
  if (!dxCall || !cq || !intact(`${pair} R-30`)) {
    return { calls: null, report: null, rogerReport: null, roger: null, bye: null, cq };
  }

  const withMyAffix = `${baseCall(dxCall)} ${myCall}`;
  const calls = [`${withMyAffix} ${grid}`, withMyAffix, `${pair} ${grid}`, pair];
  const report = formatReport(reportDb);
  // A spelled-out affix fits only behind CQ, QRZ or DE, so the farewell is where such a station signs in full.
  const signOff = myCall === baseCall(myCall) ? null : intact(`DE ${myCall} 73`);
  return {
    calls: intact(...calls),
    report: useShorthand ? intact(...calls.map((text) => `${text} OOO`)) : `${pair} ${report}`,
    rogerReport: useShorthand ? 'RO' : `${pair} R${report}`,
    roger: useShorthand ? 'RRR' : `${pair} RRR`,
    bye: signOff ?? (useShorthand ? '73' : `${pair} 73`),
    cq,
  };
}
