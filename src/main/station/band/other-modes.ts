/**
 * A signal's tones can pass for a weak, unsteady signal of another mode, which takes the decoder seconds to give up. So
 * the search for such a one waits until the other modes have been decoded, and is dropped if they explain it.
 */
import { type Mode, periodStartOf } from '../../../shared/modes/modes.ts';
import { PROTOCOLS } from '../../../shared/modes/protocol.ts';
import type { BandDecode } from '../../../shared/wideband/index.ts';
import type { PackedJob } from '../../device/band.ts';

/** The search has handed over a mode's jobs once it has had this much more than that mode's signals. */
const HANDOVER_MS = 600;
/** The tones of a weaker signal make no candidate in another mode. */
const MIN_EXPLAINING_DB = -25;
/** A wide candidate's frequency may lie this far outside the tones that made it. */
const MARGIN_HZ = 30;

const endUtcMsOf = ({ mode, startUtcMs }: PackedJob | BandDecode): number => startUtcMs + PROTOCOLS[mode].periodMs;

/** Whether any of `modes` is still to be searched within the job's period, when the search has reached `utcMs`. */
export function awaitsOtherModes(job: PackedJob, utcMs: number, modes: readonly Mode[]): boolean {
  const endUtcMs = endUtcMsOf(job);
  const wasClockSetBack = utcMs < job.startUtcMs;
  const isStillToCome = (mode: Mode): boolean => {
    const { periodMs, decodeAtMs } = PROTOCOLS[mode];
    const decodeUtcMs = periodStartOf(endUtcMs - 1, periodMs) + decodeAtMs;
    return decodeUtcMs < endUtcMs && utcMs < decodeUtcMs + HANDOVER_MS;
  };
  return !wasClockSetBack && modes.some(isStillToCome);
}

export function explains(decode: BandDecode, job: PackedJob): boolean {
  const aboveSyncHz = job.rfHz - decode.rfHz;
  const isAmongTones = aboveSyncHz > -MARGIN_HZ && aboveSyncHz < PROTOCOLS[decode.mode].bandwidthHz + MARGIN_HZ;
  const isAtSameTime = decode.startUtcMs < endUtcMsOf(job) && job.startUtcMs < endUtcMsOf(decode);
  return decode.mode !== job.mode && decode.snrDb >= MIN_EXPLAINING_DB && isAmongTones && isAtSameTime;
}

/** Keeps a decode for as long as it could explain a job of any of `modes`. */
export function isRecent(decode: BandDecode, utcMs: number, modes: readonly Mode[]): boolean {
  const longestMs = Math.max(...modes.map((mode) => PROTOCOLS[mode].periodMs));
  return utcMs < endUtcMsOf(decode) + 2 * longestMs;
}
