/** The messages of a CW contact, by the ARRL Handbook 2010, Table 30.5. */
import type { Step } from './parse-message.ts';

/** O for both calls copied, M for copied with difficulty, or readability, strength and tone. */
export const CW_REPORT_PATTERN = /^(O|M|[1-5][1-9][1-9])$/;

export function cwMessages(myCall: string, dxCall: string | null, report: string): Record<Step, string | null> {
  const directed = (text: string): string | null => dxCall && `${dxCall} DE ${myCall} ${text}`;
  const group = report.length === 1 ? report.repeat(3) : report;
  return {
    cq: `CQ CQ CQ DE ${myCall} ${myCall}`,
    calls: directed(myCall),
    report: directed(`${group} ${group}`),
    rogerReport: directed(`R${report} R${report} R${report}`),
    roger: directed('RRR RRR'),
    bye: directed('TNX 73'),
  };
}

/** Asks a caller to send their own call alone. */
export function yourCallMessage(myCall: string): string {
  return `DE ${myCall} YYY YYY`;
}
