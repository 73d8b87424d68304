// Prints one line: a letter in each of several styles, first through `stdout.style` and then through `safeOutput`.

import { color, safeOutput, stdout } from "../../mod.ts";

stdout.write(stdout.style("inverse.red")("a") + stdout.style("curlyUnderline")("b"));
safeOutput(stdout).write(`\x1b[1;32mc\x1b[0;4:3md\x1b[4:0m${color.underline("red")}e\x1b[0;58;5;1mf\x1b[0m`);
safeOutput(stdout, { colorLevel: 0 }).write("\x1b[1mg\x1b[0m\n");
