import { invalidArgument, quote } from "../../../errors.js";
import { POSIX_CLASSES, propertyMembers, SHORTHANDS } from "./classes.js";
import { anchor, type CharacterSet, codePointOf, ranges, type SetMember, sequence, setOf, type Tree } from "./tree.js";

// Reads Python's pattern syntax, with the additions of RE2 and JavaScript that do not clash with it.

export interface PatternSyntax {
  /** Letters among a, i, m, s and x. */
  readonly flags: string;
  /** Read `\w`, `\b` and `$` as Arrow does, not as Python does. */
  readonly arrow: boolean;
  /** The source of a RegExp, in which a class can be empty. */
  readonly javascript: boolean;
}

export interface Parsed {
  readonly tree: Tree;
  /** Each capture group's name, in order. */
  readonly groups: readonly (string | null)[];
}

const DEEPEST_NESTING = 100;
export const CONTROL_ESCAPES = new Map(Object.entries({ a: "\x07", f: "\f", n: "\n", r: "\r", t: "\t", v: "\v" }));

class Parser {
  readonly groups: (string | null)[] = [];
  readonly #source: string;
  readonly #syntax: PatternSyntax;
  readonly #open: (number | null)[] = [];
  #flags: string;
  #position = 0;

  constructor(source: string, syntax: PatternSyntax) {
    this.#source = source;
    this.#syntax = syntax;
    this.#flags = syntax.flags;
  }

  whole(): Tree {
    const tree = this.#choice();
    if (this.#position < this.#source.length) this.#fail('a ")" closes nothing');
    return tree;
  }

  #fail(problem: string): never {
    throw invalidArgument(`The pattern ${quote(this.#source)} is not valid: ${problem}, near position ${this.#position}.`);
  }

  /** Moves past a sticky `token` if it comes next. */
  #take(token: RegExp): RegExpExecArray | null {
    token.lastIndex = this.#position;
    const found = token.exec(this.#source);
    if (found) this.#position = token.lastIndex;
    return found;
  }

  #has(flag: string): boolean {
    return this.#flags.includes(flag);
  }

  #set(members: readonly SetMember[], negated = false): CharacterSet {
    return setOf(members, negated, this.#has("i"));
  }

  #choice(): Tree {
    const parts = [this.#sequence()];
    while (this.#take(/\|/y)) parts.push(this.#sequence());
    return parts.length === 1 ? parts[0] : { kind: "choice", parts };
  }

  #skipComments(): void {
    while (this.#take(/\(\?#[^)]*\)/y) || (this.#has("x") && this.#take(/[ \t-\r]+|#[^\n]*/y)));
  }

  #sequence(): Tree {
    const parts: Tree[] = [];
    for (this.#skipComments(); !this.#take(/(?=[|)]|$)/y); this.#skipComments()) {
      const flags = this.#take(/\(\?(?=[^)])([aimsux]*)(?:-([imsx]+))?\)/y);
      if (flags) this.#changeFlags(flags[1], flags[2]);
      else parts.push(this.#repeated());
    }
    return sequence(...parts);
  }

  #changeFlags(on: string, off = ""): void {
    this.#flags = [...this.#flags, ...on].filter((flag) => !off.includes(flag) && !(flag === "a" && on.includes("u"))).join("");
  }

  #bounds(): [number, number] | null {
    const found = this.#take(/[*+?]|\{(?!\})(\d*)(,?)(\d*)\}/y);
    if (!found) return null;
    const [token, min, comma, max] = found;
    if (min === undefined) return [Number(token === "+"), token === "?" ? 1 : Infinity];
    return [Number(min), comma ? Number(max || Infinity) : Number(min)];
  }

  #repeated(): Tree {
    if (this.#bounds()) this.#fail("there is nothing to repeat (put a backslash before a character that stands for itself)");
    const body = this.#atom();
    this.#skipComments();
    const bounds = this.#bounds();
    if (!bounds) return body;
    const [min, max] = bounds;
    if (min > max) this.#fail("a repeat's minimum is above its maximum");
    if (min >= 2 ** 31 || (max >= 2 ** 31 && max < Infinity)) this.#fail("a repeat's count is too large");
    const manner = this.#take(/[?+]/y)?.[0];
    const repeat: Tree = { kind: "repeat", body, min, max, lazy: manner === "?" };
    return manner === "+" ? { kind: "atomic", body: repeat } : repeat;
  }

  #atom(): Tree {
    const [character] = this.#take(/./suy) as RegExpExecArray;
    switch (character) {
      case "(":
        return this.#group();
      case "[":
        return this.#class();
      case ".":
        return this.#set(this.#has("s") ? [] : ranges("\n"), true);
      case "^":
        return anchor(this.#has("m") ? "lineStart" : "start");
      case "$":
        return anchor(this.#has("m") ? "lineEnd" : this.#syntax.arrow ? "end" : "lastLineEnd");
      case "\\":
        return this.#escape();
      default:
        return this.#set(ranges(character));
    }
  }

  #body(index: number | null = null, on = "", off = ""): Tree {
    if (this.#open.push(index) > DEEPEST_NESTING) this.#fail(`groups nest more than ${DEEPEST_NESTING} deep`);
    const outer = this.#flags;
    this.#changeFlags(on, off);
    const body = this.#choice();
    if (!this.#take(/\)/y)) this.#fail('a "(" is never closed');
    this.#flags = outer;
    this.#open.pop();
    return body;
  }

  #capture(name: string | null): Tree {
    if (name !== null && !/^[\p{ID_Start}_$][\p{ID_Continue}$]*$/u.test(name)) this.#fail(`${quote(name)} cannot name a group`);
    if (name !== null && this.groups.includes(name)) this.#fail(`two groups are named ${quote(name)}`);
    const index = this.groups.push(name);
    return { kind: "group", index, body: this.#body(index) };
  }

  #reference(group: string | number): Tree {
    const index = typeof group === "number" ? group : this.groups.indexOf(group) + 1;
    if (!index || index > this.groups.length || this.#open.includes(index))
      this.#fail(`no group ${quote(group)} has ended before the reference to it`);
    return { kind: "reference", index, ignoreCase: this.#has("i") };
  }

  #group(): Tree {
    if (!this.#take(/\?/y)) return this.#capture(null);
    const look = this.#take(/<?[=!]/y);
    if (look) return { kind: "look", opening: look[0], body: this.#body() };
    const named = this.#take(/P?<([^>]*)>/y);
    if (named) return this.#capture(named[1]);
    const reference = this.#take(/P=([^)]*)\)/y);
    if (reference) return this.#reference(reference[1]);
    if (this.#take(/>/y)) return { kind: "atomic", body: this.#body() };
    const scoped = this.#take(/([aimsux]*)(?:-([imsx]+))?:/y);
    if (scoped) return this.#body(null, scoped[1], scoped[2]);
    return this.#fail(this.#take(/\(/y) ? "conditional groups are not supported; write a|b" : 'this kind of "(?" is unknown');
  }

  #escape(): Tree {
    const place = this.#take(/[AZzbB]/y)?.[0];
    if (place === "b" || place === "B")
      return anchor(`${this.#syntax.arrow || this.#has("a") ? "ascii" : "word"}${place === "b" ? "Boundary" : "Inside"}`);
    if (place) return anchor(place === "A" ? "start" : "end");
    const reference = this.#take(/(?![0-7]{3})([1-9]\d?)|k<([^>]*)>/y);
    if (reference) return this.#reference(reference[2] ?? Number(reference[1]));
    const quoted = this.#take(/Q(.*?)(?:\\E|$)/sy);
    if (quoted) return sequence(...Array.from(quoted[1], (character) => this.#set(ranges(character))));
    const named = this.#namedClass();
    if (named) return setOf(named.members, named.negated, named.ignoreCase);
    const code = this.#escapedCharacter();
    return this.#set([[code, code]]);
  }

  /** `\d`, `\p{L}` and the like, after the backslash. */
  #namedClass(): CharacterSet | null {
    const short = this.#take(/[dsw]/iy)?.[0];
    if (short) {
      const letter = short.toLowerCase() as "d" | "s" | "w";
      return this.#set(SHORTHANDS[this.#syntax.arrow ? "arrow" : this.#has("a") ? "ascii" : "unicode"][letter], short !== letter);
    }
    const property = this.#take(/([pP])(?:\{(\^?)([\w=]+)\}|([A-Z]))/y);
    if (!property) return null;
    const name = property[3] ?? property[4];
    const members = propertyMembers(name) ?? this.#fail(`${quote(name)} is not a Unicode property`);
    return this.#set(members, (property[1] === "P") !== Boolean(property[2]));
  }

  #escapedCharacter(): number {
    const pair = this.#take(/u(d[89ab][\da-f]{2})\\u(d[c-f][\da-f]{2})/iy);
    if (pair) return codePointOf(String.fromCharCode(Number.parseInt(pair[1], 16), Number.parseInt(pair[2], 16)));
    const digits = this.#take(/[xu]\{[\da-fA-F]+\}|x[\da-fA-F]{2}|u[\da-fA-F]{4}|U[\da-fA-F]{8}/y)?.[0];
    if (digits) {
      const code = Number.parseInt(digits.replace(/[xuU{}]/g, ""), 16);
      return code <= 0x10ffff ? code : this.#fail(`\\${digits} is not a character`);
    }
    const octal = this.#take(/[0-7]{1,3}/y);
    if (octal) return Number.parseInt(octal[0], 8);
    const control = this.#take(/c([A-Za-z])/y);
    if (control) return codePointOf(control[1]) % 32;
    const [character] = this.#take(/./suy) ?? this.#fail("it ends with a backslash");
    if (character === "b") return 8;
    if (character === "N") this.#fail("characters cannot be given by name; write the character itself");
    const meant = CONTROL_ESCAPES.get(character);
    return meant || !/[A-Za-z\d]/.test(character)
      ? codePointOf(meant ?? character)
      : this.#fail(`\\${character} is not an escape`);
  }

  #classItem(): number | CharacterSet {
    const posix = this.#take(/\[:(\^?)([a-z]+):\]/y);
    if (posix) return this.#set(POSIX_CLASSES.get(posix[2]) ?? this.#fail(`${posix[0]} is not a class`), Boolean(posix[1]));
    const [character] = this.#take(/./suy) ?? this.#fail('a "[" is never closed');
    return character === "\\" ? (this.#namedClass() ?? this.#escapedCharacter()) : codePointOf(character);
  }

  #class(): Tree {
    const negated = Boolean(this.#take(/\^/y));
    const members: SetMember[] = [];
    const complements: (readonly SetMember[])[] = [];
    // In Python a "]" that comes first stands for itself.
    for (let first = !this.#syntax.javascript; first || !this.#take(/\]/y); first = false) {
      const from = this.#classItem();
      if (typeof from !== "number") {
        if (from.negated) complements.push(from.members);
        else members.push(...from.members);
        continue;
      }
      const to = this.#take(/-(?!\]|\\[dswDSWpP])/y) ? this.#classItem() : from;
      if (typeof to !== "number" || to < from) this.#fail("a range of characters runs backwards");
      members.push([from, to]);
    }
    return { ...this.#set(members, negated), complements };
  }
}

export function parsePattern(source: string, syntax: PatternSyntax): Parsed {
  const parser = new Parser(source, syntax);
  return { tree: parser.whole(), groups: parser.groups };
}
