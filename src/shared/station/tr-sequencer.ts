/**
 * The transmit/receive sequencer, as a pure state machine. The station is a ladder: dial, each relay stage, PTT, audio.
 * It is climbed and descended one rung at a time, and a rung counts as being in transmit from the moment that it is told
 * to go there until it is known to be back. So no relay is told to move while the radio may be keyed.
 */

export type Rung = { readonly kind: 'dial' | 'ptt' | 'audio' } | { readonly kind: 'stage'; readonly index: number };

/** The caller performs a move, waits for it to settle, then reports `moved` or `failed`. */
export interface Move {
  readonly rung: Rung;
  readonly to: 'transmit' | 'receive';
}

export interface TrState {
  readonly stageCount: number;
  /** How many rungs, from the bottom, may be in transmit. */
  readonly engaged: number;
  readonly wanted: boolean;
  readonly moving: Move | null;
  /** The hardware may not be where we left it. The ladder is descended again from PTT. */
  readonly doubted: boolean;
}

export type TrEvent =
  { readonly type: 'want' | 'release' | 'moved' | 'failed' } | { readonly type: 'doubt'; readonly stageCount: number };

/** Send `doubt` first: nothing is known of a station at the start. */
export const TR_START: TrState = { stageCount: 0, engaged: 0, wanted: false, moving: null, doubted: true };

const heightOfPtt = ({ stageCount }: TrState): number => stageCount + 2;

function rungAt({ stageCount }: TrState, level: number): Rung {
  if (level === 0) return { kind: 'dial' };
  if (level <= stageCount) return { kind: 'stage', index: level - 1 };
  return { kind: level === stageCount + 1 ? 'ptt' : 'audio' };
}

export function isAtRest(state: TrState): boolean {
  return state.engaged === 0 && !state.doubted;
}

/** True from the radio being confirmed unkeyed until the next transmission is wanted. */
export function isRfOff(state: TrState): boolean {
  return !state.doubted && !state.wanted && state.engaged < heightOfPtt(state);
}

function absorb(state: TrState, event: TrEvent): TrState {
  switch (event.type) {
    case 'want':
      return isAtRest(state) ? { ...state, wanted: true } : state;
    case 'release':
      return { ...state, wanted: false };
    case 'doubt': {
      const hasAudio = state.engaged > heightOfPtt(state);
      const { stageCount } = event;
      return { ...state, stageCount, engaged: stageCount + (hasAudio ? 3 : 2), wanted: false, doubted: true };
    }
    case 'moved': {
      // A doubt that arose during the move outweighs it, unless the move was to stop the audio.
      const cameBack = state.moving?.to === 'receive' && (!state.doubted || state.moving.rung.kind === 'audio');
      return { ...state, moving: null, engaged: state.engaged - Number(cameBack) };
    }
    case 'failed':
      return { ...state, moving: null, wanted: false };
  }
}

/** A move back to receive that fails is asked for again, for as long as it takes. */
export function stepTr(before: TrState, event: TrEvent): { state: TrState; move: Move | null } {
  const state = absorb(before, event);
  const { engaged, wanted } = state;
  if (state.moving || (wanted ? engaged > heightOfPtt(state) : engaged === 0)) return { state, move: null };
  const move: Move = wanted
    ? { rung: rungAt(state, engaged), to: 'transmit' }
    : { rung: rungAt(state, engaged - 1), to: 'receive' };
  return { state: { ...state, engaged: engaged + Number(wanted), moving: move, doubted: false }, move };
}
