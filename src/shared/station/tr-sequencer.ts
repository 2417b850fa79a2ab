/**
 * The transmit/receive sequencer, as a pure state machine. Going to transmit takes these steps, one at a time: the dial,
 * each relay stage, PTT, and audio. Going to receive undoes them in reverse. A step counts as being in transmit from
 * the moment that it is told to go there until it is known to be back, so no relay moves while the radio may be keyed.
 */

export type TrStep = { readonly kind: 'dial' | 'ptt' | 'audio' } | { readonly kind: 'stage'; readonly index: number };

/** The caller performs a move, waits for it to settle, and then reports `moved` or `failed`. */
export interface Move {
  readonly step: TrStep;
  readonly to: 'transmit' | 'receive';
}

export interface TrState {
  readonly stageCount: number;
  /** How many steps, counted from the dial, may be in transmit. */
  readonly stepsInTx: number;
  readonly isTxWanted: boolean;
  readonly moving: Move | null;
  /** The hardware may not be where we left it, so every step from PTT down has to be sent to receive again. */
  readonly needsReset: boolean;
}

export type TrEvent =
  | { readonly type: 'transmit' | 'receive' | 'moved' | 'failed' }
  | { readonly type: 'reset'; readonly stageCount: number };

/** Send `reset` first: nothing is known of a station at the start. */
export const TR_START: TrState = { stageCount: 0, stepsInTx: 0, isTxWanted: false, moving: null, needsReset: true };

/** The dial, the stages, and PTT itself. */
const stepsUpToPtt = (stageCount: number): number => stageCount + 2;

function stepAt({ stageCount }: TrState, index: number): TrStep {
  if (index === 0) return { kind: 'dial' };
  if (index <= stageCount) return { kind: 'stage', index: index - 1 };
  return { kind: index === stageCount + 1 ? 'ptt' : 'audio' };
}

export function isAtRest(state: TrState): boolean {
  return state.stepsInTx === 0 && !state.needsReset;
}

/** True from the radio being confirmed unkeyed until the next transmission is wanted. */
export function isRfOff(state: TrState): boolean {
  return !state.needsReset && !state.isTxWanted && state.stepsInTx < stepsUpToPtt(state.stageCount);
}

function applyEvent(state: TrState, event: TrEvent): TrState {
  switch (event.type) {
    case 'transmit':
      return isAtRest(state) ? { ...state, isTxWanted: true } : state;
    case 'receive':
      return { ...state, isTxWanted: false };
    case 'reset': {
      const { stageCount } = event;
      const hasAudio = state.stepsInTx > stepsUpToPtt(state.stageCount);
      const stepsInTx = stepsUpToPtt(stageCount) + Number(hasAudio);
      return { ...state, stageCount, stepsInTx, isTxWanted: false, needsReset: true };
    }
    case 'moved': {
      // A move that was overtaken by a reset has to be made again. Audio is the exception: once stopped, it stays so.
      const isBack = state.moving?.to === 'receive' && (!state.needsReset || state.moving.step.kind === 'audio');
      return { ...state, moving: null, stepsInTx: state.stepsInTx - Number(isBack) };
    }
    case 'failed':
      return { ...state, moving: null, isTxWanted: false };
  }
}

/** A move back to receive that fails is asked for again, for as long as it takes. */
export function stepTr(before: TrState, event: TrEvent): { state: TrState; move: Move | null } {
  const state = applyEvent(before, event);
  const { stepsInTx, isTxWanted } = state;
  const hasArrived = isTxWanted ? stepsInTx > stepsUpToPtt(state.stageCount) : stepsInTx === 0;
  if (state.moving || hasArrived) return { state, move: null };
  const move: Move = isTxWanted
    ? { step: stepAt(state, stepsInTx), to: 'transmit' }
    : { step: stepAt(state, stepsInTx - 1), to: 'receive' };
  return { state: { ...state, stepsInTx: stepsInTx + Number(isTxWanted), moving: move, needsReset: false }, move };
}
