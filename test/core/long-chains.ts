export const range = (length: number): number[] => Array.from({ length }, (_, i) => i);

/** `start` after `steps` calls of `step`. */
export function repeated(start, steps: number, step: (frame, i: number) => unknown) {
  return range(steps).reduce((frame, i) => step(frame, i), start);
}
