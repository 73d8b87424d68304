// One piece of work with one library's bars, from before the import. Options are the defaults, except that the library
// "same-line" is ours with cli-progress's line. It is for programs.ts, and imports nothing else first.

const [work, library] = globalThis.process.argv.slice(2);
const start = { date: Date.now(), time: performance.now(), cpu: globalThis.process.cpuUsage() };

interface Bars {
  /** Adds a bar, and returns the function that advances it. */
  add(label: string, total: number): () => void;
  stop(): void;
}

async function open(): Promise<Bars> {
  if (library === "none") return { add: () => () => {}, stop() {} };
  if (library === "cli-progress") {
    const { default: { MultiBar, SingleBar } } = await import("cli-progress");
    if (work === "start") {
      const bar = new SingleBar({});
      return { add: (_, total) => (bar.start(total, 0), () => bar.increment()), stop: () => bar.stop() };
    }
    const multi = new MultiBar({});
    return {
      add(_, total) {
        const bar = multi.create(total, 0);
        return () => bar.increment();
      },
      stop: () => multi.stop(),
    };
  }
  // From a tarball Bun loads the joined files, but in a checkout the sources.
  const specifier = "Bun" in globalThis ? "../dist/mod.js" : "@konsoru/core";
  const { columns, Progress }: typeof import("@konsoru/core") = await import(specifier);
  const progress = library === "konsoru" ? new Progress() : new Progress({
    defaults: {
      template: ["progress [{bar}] ", columns.percent({ decimals: 0 }), " | ETA: {remain} | {current}/{total}"],
      theme: { filled: "=", empty: "-", barWidth: 40 },
    },
  });
  return {
    add(label, total) {
      const bar = progress.add({ label, total });
      return () => bar.advance();
    },
    stop: () => progress.stop(),
  };
}

const bars = await open();
const add = (count: number, total: number) =>
  Array.from({ length: count }, (_, index) => bars.add(`job ${index}`, total));
const sleep = (milliseconds: number) => new Promise((resolve) => setTimeout(resolve, milliseconds));

if (work === "start") add(1, 10);
if (work === "log") {
  const steps = add(10, 2000);
  for (let line = 0; line < 20_000; line++) {
    console.log(`line ${line}`);
    steps[line % 10]!();
  }
}
if (work === "move") {
  const moving = add(20, 400).filter((_, index) => index % 5 === 0);
  for (const end = performance.now() + 3000; performance.now() < end; await sleep(10)) {
    for (const step of moving) step();
  }
}
if (work === "crowd") { for (const step of add(1000, 10)) for (let done = 0; done < 10; done++) step(); }

const time = performance.now() - start.time;
bars.stop();
const { user, system } = globalThis.process.cpuUsage(start.cpu);
console.log(JSON.stringify({ startedAt: start.date, time, cpu: (user + system) / 1000 }));
