/** An SDR and a search that give whatever a test says, for the engine to be given as its `bandDevices`. */
import { periodStartOf } from '../../src/shared/modes/modes.ts';
import { PROTOCOLS } from '../../src/shared/modes/protocol.ts';
import { decodeOf, simulatedEngine } from './engine.ts';

export const RECEIVING = {
  health: { state: 'ok', detail: 'Scripted SDR' },
  levelDbfs: -50,
  lostPercent: 0,
  blankedPercent: 0,
  warnings: [],
  recording: { file: null, usedBytes: 0, problem: null },
};

/** A search that finds nothing, and costs nothing. */
export const idleSearch = () => ({
  push: async () => ({ rows: [], jobs: [] }),
  decode: async () => ({ decodes: [], secondLook: null }),
  remember: async () => {},
  close: async () => {},
});

/** A whole simulated station with such an SDR. */
export function engineWithBand(context, patch = {}, parts = {}) {
  const band = { listener: null, tuning: null, pushed: [], jobs: [], looks: [], events: [] };
  const search = {
    ...idleSearch(),
    push: async (input) => (band.pushed.push(input), { rows: [], jobs: band.jobs.splice(0) }),
    decode: async (job) => (band.looks.push(job), { decodes: job.decodes, secondLook: job.secondLook ?? null }),
  };
  const openSdr = (listener) => {
    band.listener = listener;
    return { configure() {}, tuneChannel: (tuning) => (band.tuning = tuning), close: async () => {} };
  };
  const engine = simulatedEngine(
    context,
    { sdr: { source: 'linrad' }, audio: { input: '', output: 'out' }, ...patch },
    { bandDevices: { openSdr, openSearch: () => search }, emit: (event) => band.events.push(event), ...parts },
  );
  band.listener.onStatus(RECEIVING);

  const sendBlock = async () => {
    const startMonotonicMs = engine.clock.monotonicMs();
    const block = {
      polarisations: [new Float32Array(2)],
      sampleRateHz: 96_000,
      centreHz: 144_125_000,
      startMonotonicMs,
    };
    band.listener.onBlock(block, null);
    await engine.wait(0.001);
  };
  /** As if the message had been copied in the period under way. Returns its station in the list. */
  const hear = async (message, rfHz, { mode = 'Q65-60A', ...more } = {}) => {
    const startUtcMs = periodStartOf(engine.clock.utcMs(), PROTOCOLS[mode].periodMs);
    band.jobs.push({
      mode,
      startUtcMs,
      decodes: [decodeOf(message, { mode, rfHz, frequencyHz: rfHz, startUtcMs, ...more })],
    });
    await sendBlock();
    return engine.station.bandAfter(0).stations.find(({ line }) => line.message === message);
  };
  const click = ({ id }) => engine.do('pickStation', { id, enableTx: false });
  const doubleClick = (station) =>
    click(station).then(() => engine.do('pickStation', { id: station.id, enableTx: true }));
  return Object.assign(engine, { band, sendBlock, hear, click, doubleClick });
}
