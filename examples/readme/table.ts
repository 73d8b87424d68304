import { stdout } from "@konsoru/core";
import { table } from "@konsoru/core/layout";

const [green, red] = [stdout.style("green"), stdout.style("red")];
const files = [
  { name: "notes.txt", bytes: 812, status: green("copied") },
  { name: "résumé.pdf", bytes: 48_213, status: green("copied") },
  { name: "backup.tar", bytes: 7_340_032, status: red("disk full") },
];
console.log(table(files, { border: "rounded" }));
