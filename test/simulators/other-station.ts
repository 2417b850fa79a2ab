/**
 * One visit of another station to the band, as text on the air. It follows the exchange in WSJT-X's user guide, and imports
 * nothing, so that it shares no mistake with our sequencer. We are K1ABC.
 */
const STAGES = ['cq', 'calling', 'report', 'rogerReport', 'roger', 'bye'];

export class OtherStation {
  /** The report of ours that it will log. */
  reportCopied = null;
  hasLeft = false;
  #repeats = 0;

  /**
   * `style` has `call`, `grid`, `report`, `stage` ('cq' or 'calling'), `patience` (how often it repeats a message),
   * `usesShorthand`, `usesRr73`, `isInContest` and `isDxpedition`.
   */
  constructor(style) {
    Object.assign(this, style);
    if (this.usesShorthand) this.report = 'O';
    if (this.isInContest) this.report = this.grid;
  }

  /** The text for its next period, or null once it has given up or finished. */
  transmit() {
    this.hasLeft ||= ++this.#repeats > (this.stage === 'bye' ? 1 : this.patience);
    return this.hasLeft ? null : this.#text();
  }

  /** A shorthand is given to it only if it was meant for it. */
  receive(text) {
    const [to, from, ...words] = text.includes(' ') ? text.split(' ') : [this.call, 'K1ABC', text];
    const said = words.join(' ');
    if (to === 'CQ' && this.stage === 'cq') return this.#moveTo('calling');
    if (to !== this.call || from !== 'K1ABC') return;
    const hasReported = STAGES.indexOf(this.stage) >= STAGES.indexOf('report');
    const report = said.endsWith('OOO') || said === 'RO' ? 'O' : /^R?([+-]\d\d)$/.exec(said)?.[1];
    if (report) {
      this.reportCopied ??= report;
      this.#moveTo(said.startsWith('R') && hasReported ? 'roger' : 'rogerReport');
    } else if (said === 'FN42' && this.isInContest) {
      this.reportCopied ??= said;
      this.#moveTo('rogerReport');
    } else if (said === 'FN42') this.#moveTo('report');
    else if (said === 'RRR' && this.reportCopied) this.#moveTo('bye');
    else if (said === '73' && this.stage === 'roger') this.hasLeft = true;
  }

  #moveTo(stage) {
    if (STAGES.indexOf(stage) <= STAGES.indexOf(this.stage)) return;
    this.stage = stage;
    this.#repeats = 0;
  }

  #text() {
    const calls = `K1ABC ${this.call}`;
    const { stage, grid, report } = this;
    if (stage === 'cq') return `CQ ${this.call} ${grid}`;
    if (stage === 'calling') return `${calls} ${grid}`;
    if (this.usesShorthand)
      return { report: `${calls} ${grid} OOO`, rogerReport: 'RO', roger: 'RRR', bye: '73' }[stage];
    if (stage === 'report') return `${calls} ${report}`;
    if (stage === 'rogerReport') return `${calls} ${this.isInContest ? 'R ' : 'R'}${report}`;
    if (stage === 'bye') return `${calls} 73`;
    if (this.isDxpedition) return `K1ABC RR73; JA1ZZZ <${this.call}> -10`;
    return `${calls} ${this.usesRr73 ? 'RR73' : 'RRR'}`;
  }
}
