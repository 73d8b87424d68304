// Units, times and estimators. The work comes in bursts, and slows down halfway.

import { Progress } from "@konsoru/core";
import { sleep } from "./sleep.ts";

const total = 30_000_000;
const progress = new Progress({
  defaults: { total, unit: "bytes", template: "{label} {bar} {speed}/s {remain} {eta}" },
});
const amounts = "{label} {current} of {total}, {left} to go";

for (const estimator of ["ewma", "median", "average"] as const) progress.add({ label: estimator, estimator });
progress.add({ label: "binary", unit: "binaryBytes", template: amounts });
progress.add({ label: "noun", unit: "row", template: amounts });
progress.add({ template: "{elapsed} spent, {countdown} allowed, {memory} in use", deadline: Date.now() + 60_000 });

for (let done = 0; done < total; done += 1_000_000) {
  await sleep(done < total / 2 ? 40 : 200);
  for (const bar of progress.bars) bar.advance(1_000_000);
}
