/**
 * Input that tools share with the camera's controls. The controls leave alone any press on the
 * canvas whose default a capturing listener has prevented.
 */

const CLICK_SLOP_PIXELS = 5;

/** In CSS pixels from the canvas's top left. */
export function pointOn(canvas: HTMLElement, event: MouseEvent): [number, number] {
  const { left, top } = canvas.getBoundingClientRect();
  return [event.clientX - left, event.clientY - top];
}

/** Calls back for a click or tap that did not drag the camera. Returns the function that stops. */
export function onTap(
  canvas: HTMLElement,
  listener: (x: number, y: number, event: PointerEvent) => void,
): () => void {
  const controller = new AbortController();
  const { signal } = controller;
  let pressed: PointerEvent | undefined;
  const press = (event: PointerEvent): void => {
    pressed = event.isPrimary && event.button === 0 ? event : undefined;
  };
  const move = ({ x, y }: PointerEvent): void => {
    if (pressed && Math.hypot(x - pressed.x, y - pressed.y) > CLICK_SLOP_PIXELS)
      pressed = undefined;
  };
  const release = (event: PointerEvent): void => {
    if (pressed) listener(...pointOn(canvas, event), event);
    pressed = undefined;
  };
  canvas.addEventListener('pointerdown', press, { signal });
  canvas.addEventListener('pointermove', move, { signal });
  canvas.addEventListener('pointerup', release, { signal });
  return () => controller.abort();
}

/** Calls back for keys that are not being typed into a field or a dialog. Returns the stop. */
export function onShortcut(listener: (event: KeyboardEvent) => void): () => void {
  const typing = 'input:not([type=checkbox], [type=range]), textarea, select, dialog';
  const filtered = (event: KeyboardEvent): void => {
    if (!(event.target instanceof Element && event.target.closest(typing))) listener(event);
  };
  addEventListener('keydown', filtered);
  return () => removeEventListener('keydown', filtered);
}
