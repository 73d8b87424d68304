// Prints the milliseconds that it takes to import the module that is named. It imports nothing else first.

const start = performance.now();
await import(globalThis.process.argv[2]!);
console.log(String(performance.now() - start));
