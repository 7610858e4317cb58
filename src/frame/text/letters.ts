import { invalidArgument, quote } from "../../errors.js";
import { entriesOf, integer, mapped, oneOf } from "../../options/arguments.js";
import {
  capitalize,
  caseFold,
  isOfClass,
  NORMAL_FORMS,
  normalizeUnicode,
  replaceCharacters,
  swapCase,
  title,
} from "../../verbs/text/letters.js";
import { lowerText, upper } from "../../verbs/text/primitives.js";
import type { MappingOf } from "../elementwise/types.js";
import type { LazyList } from "../selection/key-types.js";
import type { Series } from "../series.js";
import { mapText } from "./accessor.js";
import type { Text } from "./types.js";

function fromCodePoint(code: unknown): string {
  const point = integer("A code point", code, 0);
  if (point <= 0x10ffff && (point < 0xd800 || point > 0xdfff)) return String.fromCodePoint(point);
  throw invalidArgument(`${point} is not the code point of a character.`);
}

function translations(table: unknown): Map<string, string> {
  const given = mapped(table);
  const entries = entriesOf(given);
  if (!entries) throw invalidArgument(`translate takes an object or a Map of characters, not ${quote(table)}.`);
  const character = (key: unknown): string => {
    if (typeof key !== "string") return fromCodePoint(key);
    if ([...key].length === 1) return key;
    if (!(given instanceof Map) && /^\d+$/.test(key)) return fromCodePoint(Number(key));
    throw invalidArgument(
      `A key of translate is one character or its code point, not ${quote(key)}. For longer texts, use replace.`,
    );
  };
  return new Map(
    entries.map(([key, by]) => [character(key), by === null ? "" : typeof by === "string" ? by : fromCodePoint(by)]),
  );
}

export class TextLetters<T, I, N extends string> {
  /**
   * Each text in small letters.
   *
   * @example
   * await new pt.Series(["Grün", null]).str.lower().toList(); // => ["grün", null]
   */
  lower(): Text<T, I, N> {
    return mapText(this, "lower", lowerText);
  }

  /**
   * Each text in capitals. A text keeps its length, so ß becomes ẞ.
   *
   * @example
   * await new pt.Series(["grün"]).str.upper().toList(); // => ["GRÜN"]
   */
  upper(): Text<T, I, N> {
    return mapText(this, "upper", upper);
  }

  /**
   * The first character as a capital, and the rest in small letters.
   *
   * @example
   * await new pt.Series(["new YORK"]).str.capitalize().toList(); // => ["New york"]
   */
  capitalize(): Text<T, I, N> {
    return mapText(this, "capitalize", capitalize);
  }

  /**
   * Each run of letters with a capital first, and the rest small.
   *
   * @example
   * await new pt.Series(["new YORK"]).str.title().toList(); // => ["New York"]
   */
  title(): Text<T, I, N> {
    return mapText(this, "title", title);
  }

  /**
   * Capitals as small letters, and small letters as capitals.
   *
   * @example
   * await new pt.Series(["aB"]).str.swapcase().toList(); // => ["Ab"]
   */
  swapcase(): Text<T, I, N> {
    return mapText(this, "swapcase", swapCase);
  }

  /**
   * Each text with all differences of case taken out, for comparing.
   *
   * @example
   * await new pt.Series(["Straße"]).str.casefold().toList(); // => ["strasse"]
   */
  casefold(): Text<T, I, N> {
    return mapText(this, "casefold", caseFold);
  }

  /**
   * Each text in a Unicode normal form. All but `NFC` need the option `compute.pandas_fallback`.
   *
   * @example
   * await new pt.Series(["e\u0301"]).str.normalize("NFC").toList(); // => ["é"]
   */
  normalize(form: "NFC" | "NFD" | "NFKC" | "NFKD"): Text<T, I, N> {
    return mapText(this, "normalize", (x) => normalizeUnicode(x, oneOf("form", form, NORMAL_FORMS)));
  }

  /**
   * Whether each text has only letters and numbers, and at least one.
   *
   * @example
   * await new pt.Series(["é1", "a b", ""]).str.isalnum().toList(); // => [true, false, false]
   */
  isalnum(): Series<boolean, I, N> {
    return mapText(this, "isalnum", (x) => isOfClass(x, "isalnum"));
  }

  /**
   * Whether each text has only letters, and at least one.
   *
   * @example
   * await new pt.Series(["grün", "a1", ""]).str.isalpha().toList(); // => [true, false, false]
   */
  isalpha(): Series<boolean, I, N> {
    return mapText(this, "isalpha", (x) => isOfClass(x, "isalpha"));
  }

  /**
   * Whether each text has only decimal digits, of any script, and at least one.
   *
   * @example
   * await new pt.Series(["42", "²", ""]).str.isdecimal().toList(); // => [true, false, false]
   */
  isdecimal(): Series<boolean, I, N> {
    return mapText(this, "isdecimal", (x) => isOfClass(x, "isdecimal"));
  }

  /**
   * Whether each text has only digits, superscripts and the like, and at least one.
   *
   * @example
   * await new pt.Series(["4²", "4.2", ""]).str.isdigit().toList(); // => [true, false, false]
   */
  isdigit(): Series<boolean, I, N> {
    return mapText(this, "isdigit", (x) => isOfClass(x, "isdigit"));
  }

  /**
   * Whether each text has only numerals, Roman ones included, and at least one.
   *
   * @example
   * await new pt.Series(["Ⅷ", "-1", ""]).str.isnumeric().toList(); // => [true, false, false]
   */
  isnumeric(): Series<boolean, I, N> {
    return mapText(this, "isnumeric", (x) => isOfClass(x, "isnumeric"));
  }

  /**
   * Whether each text has only whitespace, and is not empty.
   *
   * @example
   * await new pt.Series([" \t", " a", ""]).str.isspace().toList(); // => [true, false, false]
   */
  isspace(): Series<boolean, I, N> {
    return mapText(this, "isspace", (x) => isOfClass(x, "isspace"));
  }

  /**
   * Whether each text has only ASCII characters. An empty one does.
   *
   * @example
   * await new pt.Series(["a1", "é", ""]).str.isascii().toList(); // => [true, false, true]
   */
  isascii(): Series<boolean, I, N> {
    return mapText(this, "isascii", (x) => isOfClass(x, "isascii"));
  }

  /**
   * Replaces characters, all at once. `table` maps a character or its code point to a text, a code point, or `null` to remove it.
   * In an object, a key of one digit is that character; a Map keeps numbers apart.
   *
   * @example
   * await new pt.Series(["a-b.c"]).str.translate({ "-": " ", ".": null, a: "Ae" }).toList(); // => ["Ae bc"]
   */
  translate(table: MappingOf<string | number | null> | LazyList<string | number | null>): Text<T, I, N> {
    const replacements = translations(table);
    return mapText(this, "translate", (x) => replaceCharacters(x, replacements));
  }

  /**
   * Whether each text has a small letter and no capital.
   *
   * @example
   * await new pt.Series(["a1", "Aa", "1"]).str.islower().toList(); // => [true, false, false]
   */
  islower(): Series<boolean, I, N> {
    return mapText(this, "islower", (x) => isOfClass(x, "islower"));
  }

  /**
   * Whether each text has a capital and no small letter.
   *
   * @example
   * await new pt.Series(["A1", "Aa", "1"]).str.isupper().toList(); // => [true, false, false]
   */
  isupper(): Series<boolean, I, N> {
    return mapText(this, "isupper", (x) => isOfClass(x, "isupper"));
  }

  /**
   * Whether each word starts with its only capital, and there is at least one word.
   *
   * @example
   * await new pt.Series(["New York", "New york", "1"]).str.istitle().toList(); // => [true, false, false]
   */
  istitle(): Series<boolean, I, N> {
    return mapText(this, "istitle", (x) => isOfClass(x, "istitle"));
  }
}
