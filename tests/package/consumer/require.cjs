const { exports: subpaths } = require("@konsoru/core/package.json");

for (const subpath of Object.keys(subpaths)) require(`@konsoru/core${subpath.slice(1)}`);

const { Bar } = require("@konsoru/core");
console.log(new Bar({ total: 4, current: 1, template: "{percent}" }).render(20).trim());
console.log(`one copy: ${Bar === require("@konsoru/core/bar").Bar}`);
