/**
 * Full-screen programs, such as a pager, a picker or a dashboard. You give each frame as styled text, and only what
 * has changed is written. The terminal is always given back, and what the program prints meanwhile is not lost.
 *
 * @module
 */

export type { Position } from "./fullscreen/painter.ts";
export { type DrawOptions, type Frame, fullscreen, type FullscreenOptions, type Screen } from "./fullscreen/screen.ts";
