/** Lists scroll and notices come and go by themselves. These keep a click from landing on something else when they do. */
import { type RefObject, useEffect } from 'react';

/** A little more than the longest pause within a double click, at the usual setting. */
const DOUBLE_CLICK_MS = 600;

const rowOf = ({ target }: Event): Element | null => (target instanceof Element ? target.closest('tr') : null);

/** A double click counts only if both of its clicks were on the same row. Otherwise it could call the wrong station. */
export function ignoreSplitDoubleClicks(): void {
  let firstRow: Element | null = null;
  const noteFirstClick = (event: MouseEvent): void => {
    if (event.detail === 1) firstRow = rowOf(event);
  };
  const checkSecondClick = (event: MouseEvent): void => {
    if (rowOf(event) !== firstRow) event.stopPropagation();
  };
  window.addEventListener('mousedown', noteFirstClick, { capture: true });
  window.addEventListener('dblclick', checkSecondClick, { capture: true });
}

/** Holds an element's height from a press until a double click would be over, so that nothing beside it moves meanwhile. */
export function useHeightHeldDuringClicks(ref: RefObject<HTMLElement | null>): void {
  useEffect(() => {
    const element = ref.current!;
    let timer: number | undefined;
    let isPressed = false;
    const hold = (): void => {
      isPressed = true;
      window.clearTimeout(timer);
      element.style.height = `${element.getBoundingClientRect().height}px`;
    };
    const releaseSoon = (): void => {
      if (!isPressed) return;
      isPressed = false;
      timer = window.setTimeout(() => element.style.removeProperty('height'), DOUBLE_CLICK_MS);
    };
    const listening = new AbortController();
    const options = { capture: true, signal: listening.signal };
    window.addEventListener('pointerdown', hold, options);
    // A list that drops down takes the release for itself, so any later move with no button down counts as one.
    window.addEventListener('pointermove', ({ buttons }) => buttons === 0 && releaseSoon(), options);
    window.addEventListener('pointerup', releaseSoon, options);
    window.addEventListener('pointercancel', releaseSoon, options);
    return () => {
      listening.abort();
      window.clearTimeout(timer);
    };
  }, [ref]);
}
