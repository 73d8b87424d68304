/** An animation. The objects of the cli-spinners package fit. */
export interface Spinner {
  /** Shown in turn, each padded to the widest. */
  readonly frames: readonly string[];
  /** Milliseconds for each frame. The default is 80. */
  readonly interval?: number;
}

/** The names in {@linkcode spinners}. */
export type SpinnerName =
  | "dots"
  | "orbit"
  | "snake"
  | "rain"
  | "sand"
  | "wave"
  | "rise"
  | "grow"
  | "shade"
  | "corners"
  | "halves"
  | "arc"
  | "clock"
  | "compass"
  | "moon"
  | "meter"
  | "line"
  | "ellipsis"
  | "bounce"
  | "chevrons";

function spinner(interval: number, frames: string): Spinner {
  return { frames: frames.includes(",") ? frames.split(",") : [...frames], interval };
}

/** The built-in spinners. Where the output is limited to ASCII, those that are not become `line`. */
export const spinners: Readonly<Record<SpinnerName, Spinner>> = {
  dots: spinner(80, "⠉⠘⠰⢠⣀⡄⠆⠃"),
  orbit: spinner(100, "⠁⠈⠐⠠⢀⡀⠄⠂"),
  snake: spinner(80, "⠛⠹⢸⣰⣤⣆⡇⠏"),
  rain: spinner(100, "⠡⢂⠌⡐⠡⡂⢌⠐"),
  sand: spinner(120, "⠀⡀⣀⣄⣤⣦⣶⣷⣿"),
  wave: spinner(100, "▂▄▆,▄▆█,▆█▆,█▆▄,▆▄▂,▄▂▄"),
  rise: spinner(100, "▁▂▄▆█▆▄▂"),
  grow: spinner(100, "▏▎▌▊█▊▌▎"),
  shade: spinner(140, "░▒▓█▓▒"),
  corners: spinner(140, "▛▜▟▙"),
  halves: spinner(140, "▀▐▄▌"),
  arc: spinner(140, "╭╮╯╰"),
  clock: spinner(160, "╵└╶┌╷┐╴┘"),
  compass: spinner(120, "↑→↓←"),
  moon: spinner(160, "○◔◑◕●◕◑◔"),
  meter: spinner(160, "━──,━━─,━━━,─━━,──━,───"),
  line: spinner(120, "|/-\\"),
  ellipsis: spinner(300, ".,..,..., ..,  ., "),
  bounce: spinner(120, "(o  ),( o ),(  o),( o )"),
  chevrons: spinner(140, ">,>>,>>>, >>,  >, "),
};
