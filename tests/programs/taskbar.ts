// A bar that stands at a quarter until it is cued to end.

import { Progress } from "../../mod.ts";
import { cue } from "./cue.ts";

const bar = new Progress({ taskbar: true }).add({ label: "work", total: 4, current: 1, template: "{label}" });
await cue("end");
bar.finish();
