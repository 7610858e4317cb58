import { nearest, PintailError, quote } from "../../errors.js";
import { camelCase } from "../../options/arguments.js";

// The methods and properties that an expression may use, in pandas' spelling. Nothing else is ever looked up.

export interface AccessorMember {
  /** The name in pintail. */
  readonly key: string;
  /** The names of a method's positional arguments; null for a property. */
  readonly parameters: readonly string[] | null;
}

function listed(signatures: string): Map<string, AccessorMember> {
  const found = [...signatures.matchAll(/(\w+)(?:\((.*?)\))?/g)];
  return new Map(
    found.map(([, name, list]) => [
      name,
      { key: camelCase(name), parameters: list === undefined ? null : (list.match(/\w+/g) ?? []) },
    ]),
  );
}

const MEMBERS = {
  values: listed(`str dt cat isna() notna() isnull() notnull() isin(values) between(left, right) abs() round(decimals)
    astype(dtype) fillna(value) clip(lower, upper) where(cond, other) mask(cond, other) replace(to_replace, value) map(func)
    add(other) sub(other) mul(other) div(other) truediv(other) floordiv(other) mod(other) pow(other)
    eq(other) ne(other) lt(other) le(other) gt(other) ge(other) duplicated() ffill() bfill() shift(periods) diff(periods)
    pct_change(periods) rank() cumsum() cumprod() cummin() cummax() count() sum() prod() mean() median() min() max() std()
    var() sem() skew() kurt() quantile(q) nunique() any() all() idxmin() idxmax() unique() dropna()`),
  str: listed(`len() lower() upper() title() capitalize() casefold() swapcase() strip(to_strip) lstrip(to_strip) rstrip(to_strip)
    contains(pat) startswith(pat) endswith(pat) match(pat) fullmatch(pat) count(pat) find(sub) rfind(sub) replace(pat, repl)
    slice(start, stop, step) get(i) split(pat) cat(others) zfill(width) removeprefix(prefix) removesuffix(suffix)
    isalnum() isalpha() isascii() isdecimal() isdigit() islower() isnumeric() isspace() istitle() isupper()`),
  dt: listed(`year month day hour minute second microsecond date quarter dayofweek day_of_week weekday dayofyear day_of_year
    days_in_month daysinmonth is_month_start is_month_end is_quarter_start is_quarter_end is_year_start is_year_end is_leap_year
    days seconds total_seconds() normalize() strftime(date_format) round(freq) floor(freq) ceil(freq) month_name() day_name()
    tz_localize(tz) tz_convert(tz)`),
  cat: listed("codes"),
};

export type MemberOwner = keyof typeof MEMBERS;

export const isAccessor = (name: string): name is Exclude<MemberOwner, "values"> =>
  name === "str" || name === "dt" || name === "cat";

/** pintail's own spelling is accepted too. */
export function memberNamed(owner: MemberOwner, name: string): AccessorMember {
  const members = MEMBERS[owner];
  const member = members.get(name) ?? [...members.values()].find(({ key }) => key === name);
  if (member) return member;
  const path = owner === "values" ? name : `${owner}.${name}`;
  throw new PintailError(
    "UNSUPPORTED",
    `An expression cannot use ${quote(path)}. Did you mean ${nearest(name, [...members.keys()])}?`,
  );
}
