/** A blank context with a pixel for each of the screen's, or none while the canvas has no area. */
export function freshContext(canvas: HTMLCanvasElement): CanvasRenderingContext2D | null {
  canvas.width = Math.round(canvas.clientWidth * devicePixelRatio);
  canvas.height = Math.round(canvas.clientHeight * devicePixelRatio);
  return canvas.width && canvas.height ? canvas.getContext('2d') : null;
}

/** A colour of the style sheet's theme, written there as #rrggbb. */
export function themeColour(name: string): string {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
}

/** Where each of `count` lanes starts along `pixels`, on whole pixels so that edges stay sharp. */
export function laneEdges(count: number, pixels: number): (lane: number) => number {
  return (lane) => Math.round((lane * pixels) / count);
}

/** The pixels left blank after a lane, when lanes are wide enough to afford any. */
export function laneGap(count: number, pixels: number): number {
  return pixels / count >= 5 ? 1 : 0;
}
