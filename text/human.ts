// Sizes and durations as people read them.

import { checkBoolean, checkChoice, checkFinite, checkOptions } from "../internal/check.ts";

/** `"short"` reads `5m30s`, and `"clock"` reads `05:30`. */
export type TimeStyle = "short" | "clock";

const PREFIXES = "KMGTPEZY";

export function checkTimeStyle(action: string, name: string, value: unknown): void {
  checkChoice(action, name, value, ["short", "clock"]);
}

/** Scales an amount to below `base`, with one decimal and a prefix. A smaller amount is whole, and has no prefix. */
export function scale(amount: number, base: number): string {
  if (Math.round(amount) < base) return String(Math.round(amount));
  let power = 0;
  // Compared after rounding, so that 999,999 does not read 1000.0K.
  do amount /= base; while (++power < PREFIXES.length && amount >= base - 0.05);
  return amount.toFixed(1) + PREFIXES.charAt(power - 1);
}

/**
 * A number of bytes, in powers of 1000, or of 1024 with `binary`.
 *
 * ```ts
 * import { humanSize } from "@konsoru/core";
 * humanSize(1234); // "1.2KB"
 * humanSize(1234, { binary: true }); // "1.2KiB"
 * ```
 */
export function humanSize(bytes: number, options: { binary?: boolean } = {}): string {
  checkFinite("format size", "bytes", bytes);
  checkOptions("format size", options, { binary: checkBoolean });
  return (bytes <= -0.5 ? "-" : "") + formatSize(Math.abs(bytes), options.binary);
}

/** {@linkcode humanSize} without the checks, for a size of 0 or more. */
export function formatSize(bytes: number, binary = false): string {
  const scaled = scale(bytes, binary ? 1024 : 1000);
  return scaled + (binary && Math.round(bytes) >= 1024 ? "iB" : "B");
}

/**
 * A duration in its two largest units, or as on a clock. Parts of a second are dropped.
 *
 * ```ts
 * import { humanTime } from "@konsoru/core";
 * humanTime(330); // "5m30s"
 * humanTime(330, { style: "clock" }); // "05:30"
 * ```
 */
export function humanTime(seconds: number, options: { style?: TimeStyle } = {}): string {
  checkFinite("format time", "seconds", seconds, 0);
  checkOptions("format time", options, { style: checkTimeStyle });
  return formatTime(seconds, options.style);
}

/** {@linkcode humanTime} without the checks. */
export function formatTime(seconds: number, style: TimeStyle = "short"): string {
  const whole = Math.floor(seconds);
  const days = Math.floor(whole / 86400);
  const hours = Math.floor(whole / 3600) % 24;
  const minutes = Math.floor(whole / 60) % 60;
  if (style === "clock") {
    const parts = whole < 3600 ? [minutes, whole % 60] : [hours, minutes, whole % 60];
    return (days > 0 ? `${days}d ` : "") + parts.map((part) => String(part).padStart(2, "0")).join(":");
  }
  if (days > 0) return `${days}d${hours}h`;
  if (hours > 0) return `${hours}h${minutes}m`;
  return minutes > 0 ? `${minutes}m${whole % 60}s` : `${whole}s`;
}
