import { sanitize } from "../../ansi/sanitize.ts";
import type { BarOptions, Ending } from "../options.ts";
import type { Snapshot } from "../snapshot.ts";
import { type Context, setContext } from "./context.ts";
import { defaultTemplate } from "./default_template.ts";
import { type Card, PLACEHOLDER } from "./layout.ts";
import { type Skins, skinsOf } from "./skin.ts";
import { checkFieldNames, type ParsedTemplate, parseTemplate } from "./template.ts";
import { type Units, unitsOf } from "./units.ts";

/** Where a bar is drawn. */
export interface Setting {
  readonly unicode: boolean;
  /** In a log, the default line does without the bar. */
  readonly isLog: boolean;
}

/** What a card takes from the bar beyond its snapshot. */
export type Circumstances = Pick<Context, "time" | "resumed" | "reached"> & Pick<Card, "indent" | "report">;

function lastTemplate(ending: Ending | undefined): ParsedTemplate | undefined {
  return typeof ending === "object" ? parseTemplate(ending.template) : undefined;
}

/** The options that say how a bar looks, parsed. */
export class Appearance {
  readonly #options: BarOptions;
  readonly #skins: Skins;
  readonly #units: Units;
  readonly #templates: Partial<Record<Snapshot["state"], ParsedTemplate>>;

  /** Throws for a field that `data` lacks. What has not changed since `previous` is not parsed again. */
  constructor(options: BarOptions, previous?: Appearance) {
    const same = (name: keyof BarOptions) => previous !== undefined && previous.#options[name] === options[name];
    this.#options = options;
    this.#skins = same("theme") ? previous!.#skins : skinsOf(options.theme);
    this.#units = same("unit") ? previous!.#units : unitsOf(options.unit);
    this.#templates = same("template") && same("whenDone") && same("whenAborted") ? previous!.#templates : {
      running: options.template === undefined ? undefined : parseTemplate(options.template),
      done: lastTemplate(options.whenDone),
      aborted: lastTemplate(options.whenAborted),
    };
    for (const template of Object.values(this.#templates)) if (template) checkFieldNames(template, options.data ?? {});
  }

  card(snapshot: Snapshot, { unicode, isLog }: Setting, circumstances: Circumstances): Card {
    const { indent, report, time, resumed, reached } = circumstances;
    const { above, below, deadline, inline, show = {}, trim = true, width } = this.#options;
    const skin = this.#skins[unicode ? "unicode" : "ascii"];
    setContext(snapshot, { time, resumed, reached, skin, unicode, units: this.#units, deadline: deadline?.valueOf() });

    function extraRows(rows: BarOptions["above"]): string[] {
      try {
        return (rows?.(snapshot) ?? []).map((row) => sanitize(String(row)));
      } catch (error) {
        report(error, rows!);
        return [PLACEHOLDER];
      }
    }

    return {
      snapshot,
      template: this.#templates[snapshot.state] ?? this.#templates.running ?? defaultTemplate(show, !isLog),
      indent,
      width,
      trim,
      inline: inline === true && !isLog,
      above: extraRows(above),
      below: extraRows(below),
      report,
    };
  }
}
