/**
 * Boxes, blocks side by side, and tables. Each function turns text into text, so they nest, and their results suit
 * `console.log`, live text and a full screen alike.
 *
 * ```ts
 * import { box, sideBySide, table } from "@konsoru/core/layout";
 * const files = table([{ name: "notes.txt", size: 812 }, { name: "写真.png", size: 48_213 }]);
 * console.log(sideBySide([box(files, { title: "Files" }), box("2 files copied")]));
 * ```
 *
 * @module
 */

export type { Border, FrameOptions } from "./layout/border.ts";
export { box, type BoxOptions } from "./layout/box.ts";
export type { TableColumn } from "./layout/columns.ts";
export type { Overflow } from "./layout/lines.ts";
export { sideBySide, type SideBySideOptions } from "./layout/side_by_side.ts";
export { table, type TableOptions } from "./layout/table.ts";
export type { Alignment } from "./text/slice.ts";
