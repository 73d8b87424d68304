// A tour of Konsoru. Each write leaves the terminal as a shell expects it, and readInput undoes its own modes, so there
// is nothing to clean up, however the tour ends.

import { showSpinners, showThemes } from "./demo/bars.ts";
import { showInput } from "./demo/input.ts";
import { heading, pause } from "./demo/page.ts";
import { showChain, showScreen } from "./demo/screen.ts";
import { showColors, showStyles, showText } from "./demo/styles.ts";
import { showJobs, showSteps, showTasks } from "./demo/tasks.ts";

const TOUR: Record<string, () => unknown> = {
  "Colours": showColors,
  "Styles": showStyles,
  "Text": showText,
  "The chain": showChain,
  "Cursor and screen": showScreen,
  "Themes": showThemes,
  "Spinners": showSpinners,
  "Groups and tasks": showTasks,
  "Many jobs": showJobs,
  "Steps with log tails": showSteps,
  "Input": showInput,
};

for (const [title, show] of Object.entries(TOUR)) {
  heading(title);
  await show();
  if (show !== showInput && !await pause()) break;
}
