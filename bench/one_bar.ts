// The instructions that one bar of two steps adds to a short program on Node, against what each peer adds.

import { countInstructionsOf, inMillions } from "./instructions.ts";
import { report } from "./measure.ts";

const PEERS = {
  "cli-progress": `import progress from "cli-progress";
    const bar = new progress.SingleBar({});
    bar.start(2, 0); bar.increment(); bar.increment(); bar.stop();`,
  ora: `import ora from "ora";
    const spinner = ora("0/2").start();
    spinner.text = "1/2"; spinner.succeed("2/2");`,
  listr2: `import { Listr } from "listr2";
    await new Listr([{ title: "0/2", task(_, task) { task.title = "1/2"; task.title = "2/2"; } }]).run();`,
};

/** Every program prints a line, so that Node's own set-up of a terminal is not put down to a bar. */
const countWith = (code: string) => countInstructionsOf(`${code}\nconsole.log("done");`);

const bare = countWith("");
const peers = Object.entries(PEERS).map(([peer, code]) => ({ peer, theirs: countWith(code) - bare }));
for (const name of ["@konsoru/core", "@konsoru/core/bar"]) {
  const code = `import { Bar } from "${name}"; const bar = Bar.start({ total: 2 }); bar.advance(); bar.advance();`;
  const ours = countWith(code) - bare;
  for (const { peer, theirs } of peers) {
    const detail = `${inMillions(ours)}; ${inMillions(theirs)}, over ${inMillions(bare)}`;
    report({ name: `one bar from ${name}: instructions added`, peer, kind: "cost", ratio: ours / theirs, detail });
  }
}
