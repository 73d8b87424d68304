// Varied strings, the same in every run, and too many for a cache of the last few to help.

const COUNT = 400;
const LATIN = "the quick build failed because src/index.ts:42 imports a missing module (see --verbose) retrying 3 of 10"
  .split(" ");
const STYLES = [["31", "39"], ["1", "22"], ["32", "39"], ["4", "24"], ["38;5;208", "39"], ["38;2;10;120;250", "39"]];
const PICTURES = ["🚀", "✅", "👍🏽", "🇯🇵", "👨‍👩‍👧", "⚙️", "🎉", "❤️"];
const HAN = ["ファイル", "を", "読み込み中", "失败", "请重试", "다운로드", "완료", "設定", "、", "。", "42"];

let state = 1;

function below(limit: number): number {
  state = state * 48271 % 0x7fffffff;
  return state % limit;
}

const pick = <T>(choices: readonly T[]): T => choices[below(choices.length)]!;

function styledWord(): string {
  const [open, close] = pick(STYLES);
  return below(3) === 0 ? `\x1b[${open}m${pick(LATIN)}\x1b[${close}m` : pick(LATIN);
}

function lines(word: () => string, least: number, most: number, gap = " "): string[] {
  return Array.from({ length: COUNT }, () => Array.from({ length: least + below(most - least + 1) }, word).join(gap));
}

export const WORDS: string[] = lines(() => pick(LATIN), 1, 4);
export const ASCII: string[] = lines(() => pick(LATIN), 2, 14);
export const STYLED: string[] = lines(styledWord, 6, 14);
export const EMOJI: string[] = lines(() => pick(below(3) === 0 ? PICTURES : LATIN), 6, 14);
export const CJK: string[] = lines(() => pick(HAN), 4, 14, "");
export const PARAGRAPHS: string[] = lines(styledWord, 30, 70).slice(0, COUNT / 8);
