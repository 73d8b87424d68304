// What mega-fetch prints and mega-progress reads.

import { escapeControls } from "./address.ts";

export type Status = "new" | "resumed" | "skipped" | "error";

export interface Outcome {
  readonly path: string;
  /** Received in this run. */
  readonly bytes: number;
  readonly status: Status;
}

export type Report = Outcome | { readonly total: number };

export function formatReport(report: Report): string {
  if ("total" in report) return `total,${report.total}`;
  return `${escapeControls(report.path)},${report.bytes},${report.status}`;
}

export function parseReport(line: string): Report | undefined {
  const total = /^\s*total\s*,\s*(\d{1,15})\s*$/.exec(line);
  if (total) return { total: Number(total[1]) };
  const match = /,\s*(\d{1,15})\s*,\s*(new|resumed|skipped|error)\s*$/.exec(line);
  return match ? { path: line.slice(0, match.index), bytes: Number(match[1]), status: match[2] as Status } : undefined;
}
