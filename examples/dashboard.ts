// A dashboard: a table of downloads beside a log. Choose a download with the arrow keys or the mouse, and pause it
// with the space bar. The downloads are simulated, so it needs no network and no permission.

import { type Bar, humanSize, humanTime, matches, Progress, style } from "@konsoru/core";
import { fullscreen } from "@konsoru/core/fullscreen";
import { box, sideBySide, table } from "@konsoru/core/layout";

const MEGABYTES = {
  "debian-netinst.iso": 663,
  "photos.tar.gz": 97,
  "report.pdf": 6,
  "lecture-07.mp4": 212,
  "events.ndjson": 38,
  "backup.sql": 140,
};
/** The rows above the first download: the border, the header and its rule. */
const ROWS_ABOVE = 3;
/** The cells that a box takes for its border and its padding. */
const BOX_WIDTH = 4;
/** The cells of the names, the speeds and the gaps between columns. */
const OTHER_COLUMNS = 32;
const CUT = { overflow: "truncate" } as const;
const HELP = " ↑↓ choose   space pause   wheel scroll   q quit";

// The screen fits the colours to the terminal, so these styles can ask for all of them.
const selected = style.create("inverse", 3);
const faint = style.create("faint", 3);
const cyan = style.create("cyan", 3);

const log: string[] = [];
const start = Date.now();
let index = 0;
/** The index of the first download that shows. */
let top = 0;
/** The lines by which the log is scrolled back from its end. */
let scrolledBack = 0;

function note(bar: Bar, text: string): void {
  log.push(`${faint(humanTime((Date.now() - start) / 1000, { style: "clock" }))} ${text} ${bar.snapshot().label}`);
  if (scrolledBack > 0) scrolledBack++;
}

// With no output, the group draws nothing itself, and we place its bars in the table.
const progress = new Progress({ output: null, defaults: { unit: "bytes", template: "{bar} {percent}" } });
const downloads = Object.entries(MEGABYTES).map(([label, size]) => progress.add({ label, total: size * 1e6 }));
for (const bar of downloads) note(bar, "started");

function receive(bar: Bar): void {
  if (bar.state !== "running") return;
  bar.advance(Math.min(Math.round(Math.random() * 3e6), bar.total! - bar.current));
  if (bar.current === bar.total) note(bar, cyan("saved"));
  else if (Math.random() < 0.01) note(bar, "retried");
}

function togglePause(bar: Bar): void {
  if (bar.state === "done") return;
  note(bar, bar.state === "paused" ? "resumed" : "paused");
  if (bar.state === "paused") bar.resume();
  else bar.pause();
}

function downloadsPane(width: number, height: number): string {
  const shown = Math.max(1, height - ROWS_ABOVE - 1);
  top = Math.max(0, Math.min(top, index, downloads.length - shown), index - shown + 1);
  const barWidth = Math.max(15, width - BOX_WIDTH - OTHER_COLUMNS);
  const bars = progress.render({ columns: barWidth }).split("\n");
  const rows = downloads.map((bar, at) => {
    const { label, state, rate = 0 } = bar.snapshot();
    const speed = state === "running" ? `${humanSize(rate)}/s` : faint(state);
    return [at === index ? selected(`>${label} `) : ` ${label} `, bars[at], speed];
  });
  const text = table(rows.slice(top, top + shown), {
    header: [" File", "Progress", "Speed"],
    width: width - BOX_WIDTH,
    columns: [CUT, { ...CUT, width: barWidth }, { ...CUT, width: 8, align: "right" }],
    borderStyle: faint,
  });
  return box(text, { title: "Downloads", width, height, borderStyle: cyan });
}

function logPane(width: number, height: number): string {
  const shown = Math.max(0, height - 2);
  scrolledBack = Math.max(0, Math.min(scrolledBack, log.length - shown));
  const end = log.length - scrolledBack;
  const text = log.slice(Math.max(0, end - shown), end).join("\n");
  return box(text, { title: "Log", width, height, overflow: "truncate", borderStyle: faint });
}

// A narrow window has no room for the log.
const downloadsWidth = (columns: number) => columns < 76 ? columns : Math.floor(columns * 0.64);

const screen = fullscreen({ mouse: "click" });
screen.draw(({ columns, rows }) => {
  const width = downloadsWidth(columns);
  return [sideBySide([downloadsPane(width, rows - 1), logPane(columns - width - 1, rows - 1)]), faint(HELP)];
});
const timer = setInterval(() => {
  downloads.forEach(receive);
  screen.draw();
}, 100);

for await (const event of screen) {
  if (matches(event, "q", "escape")) break;
  let wanted = index;
  if (matches(event, "up", "k")) wanted--;
  else if (matches(event, "down", "j")) wanted++;
  else if (matches(event, "space")) togglePause(downloads[index]!);
  else if (event.type === "mouse" && event.action !== "release") {
    const isOverLog = event.column > downloadsWidth(screen.size.columns);
    const step = event.button === "up" ? -1 : 1;
    if (event.action === "wheel" && isOverLog) scrolledBack -= step;
    else if (event.action === "wheel") wanted += step;
    else if (!isOverLog && event.row > ROWS_ABOVE) wanted = top + event.row - ROWS_ABOVE - 1;
  }
  if (wanted in downloads) index = wanted;
  screen.draw();
}
clearInterval(timer);
progress.stop();
