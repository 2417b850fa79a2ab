/** Simulated echoes and crossed receivers, for the tests and the benchmarks. */
import { FrequencyShifter, SHIFTER_HALF_WIDTH } from '../../src/shared/dsp/frequency-shifter.ts';
import { Random } from '../../src/shared/dsp/random.ts';
import { EchoAverage } from '../../src/shared/measure/echo.ts';
import { addCarrier, amplitudeOf, noise, RATE_HZ } from './signals.ts';

const SCATTERERS = 20;
const PIECE = 12;

/** Pulses 8 s apart, with Rayleigh fading whose spectrum is Gaussian and `widthHz` wide at half power. */
export function averageEchoes(
  seed,
  { snrDb = -Infinity, widthHz = 0.2, offsetHz = 0, pulses = 50, seconds = 1.9, carrierDb = -Infinity },
) {
  const random = new Random(seed);
  const average = new EchoAverage(widthHz);
  const length = PIECE * Math.round((seconds * RATE_HZ) / PIECE);
  const scatter = () =>
    Array.from({ length: SCATTERERS }, () => ({
      hz: offsetHz + (random.gaussian() * widthHz) / 2.355,
      turns: random.uniform(),
    }));
  let scatterers = scatter();
  const amplitude = amplitudeOf(snrDb) / Math.sqrt(SCATTERERS);
  for (let pulse = 0; pulse < pulses; pulse++) {
    // A few fixed scatterers would show as separate lines in a wide echo.
    if (widthHz > 2) scatterers = scatter();
    const samples = noise(random.bits(), 4);
    if (carrierDb > -Infinity) addCarrier(samples, { frequencyHz: 1507, snrDb: carrierDb });
    for (let at = 0; amplitude > 0 && at < length; at += PIECE) {
      const radians = scatterers.map(({ hz, turns }) => 2 * Math.PI * (turns + hz * (8 * pulse + at / RATE_HZ)));
      const re = radians.reduce((sum, each) => sum + Math.cos(each), 0);
      const im = radians.reduce((sum, each) => sum + Math.sin(each), 0);
      for (let i = at; i < at + PIECE; i++)
        samples[i] += amplitude * (re * Math.cos((Math.PI * i) / 4) - im * Math.sin((Math.PI * i) / 4));
    }
    average.add(samples.subarray(0, length), samples.subarray(length, 2 * length));
  }
  return average.figures;
}

/** Shares `matched` between two antennas, with `across` as the noise of the other polarisation. */
export function crossedPair(matched, across, angleDeg, { gain = 1, phaseDeg = 0 } = {}) {
  const cos = Math.cos((angleDeg * Math.PI) / 180);
  const sin = Math.sin((angleDeg * Math.PI) / 180);
  const right = new Float32Array(matched.length + SHIFTER_HALF_WIDTH);
  matched.forEach((sample, i) => (right[i] = gain * (sin * sample + cos * across[i])));
  return [
    matched.map((sample, i) => cos * sample - sin * across[i]),
    new FrequencyShifter((phaseDeg * Math.PI) / 180).process(right, 0).subarray(SHIFTER_HALF_WIDTH),
  ];
}
