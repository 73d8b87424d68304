// A program that TypeScript compiles to CommonJS. The expected error shows that the types are not `any`.

import { Bar, type BarOptions } from "@konsoru/core";
import { download } from "@konsoru/core/download";
import { visibleLength } from "@konsoru/core/text";

const options: BarOptions = { total: 4, current: 1, template: "{percent}" };
console.log(new Bar(options).render(20).trim(), String(visibleLength("日本")), typeof download);

// @ts-expect-error There is no such theme.
export const wrong: BarOptions = { theme: "none" };
