"""The documented differences from pandas (docs/differences.md), as named rules for random chains.

A rule either avoids a step, or adds to it so that both libraries agree. The run reports how often each applied.
"""

import ast
import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Callable

import numpy as np
import pandas as pd

from chains.grammar import index_of, kind_of
from encode import label

DIGITS = 6
INEXACT = re.compile(r"mean|std|var|sem|skew|kurt|corr|cov|quantile|describe|interpolate|pct_change|prod|np\.| / |rdiv|normalize=|pivot_table")


@dataclass
class Step:
    before: Any
    text: str
    run: Callable[[str], Any]

    def __post_init__(self):
        self.after = self.run(self.text)

    def receivers(self, method):
        """What the step calls `method` on."""
        calls = [node for node in ast.walk(ast.parse(self.text)) if isinstance(node, ast.Attribute) and node.attr == method]
        return [self.run(ast.unparse(call.value)) for call in calls]

    @cached_property
    def assigned(self):
        """The value of a step that assigns one column."""
        call = ast.parse(self.text, mode="eval").body
        return self.run(ast.unparse(call.keywords[0].value)) if ast.unparse(getattr(call, "func", call)) == "d.assign" else None

    def uses(self, pattern):
        return re.search(pattern, self.text) is not None

    @property
    def labelled(self):
        return isinstance(self.after, (pd.DataFrame, pd.Series, pd.Index))


def columns(data):
    if isinstance(data, pd.DataFrame):
        return [column for _, column in data.items()]
    return [data] if isinstance(data, pd.Series) else []


def levels(data):
    index = index_of(data)
    return [index.get_level_values(i) for i in range(index.nlevels)]


def kinds(data):
    return {kind_of(column.dtype) for column in columns(data)}


def floats(data):
    values = np.concatenate([[], *(column.to_numpy("float64", na_value=np.nan) for column in columns(data) if column.dtype.kind == "f")])
    return values[np.isfinite(values)]


def is_inexact(step):
    return step.labelled and "float" in kinds(step.after) and (step.uses(INEXACT) or (floats(step.before) * 1024 % 1 != 0).any())


AVOID = {}
# Each gives nothing, or two rewrites of the step's text: one for pandas and one for pintail.
ADJUST = {}


def for_pandas(rewrite):
    return rewrite, lambda text: text


def for_both(rewrite):
    return rewrite, rewrite


def rule(table):
    return lambda function: table.setdefault(function.__name__, function)


@rule(AVOID)
def unique_column_labels(step):
    """Column labels are unique strings."""
    return isinstance(step.after, pd.DataFrame) and len(set(map(label, step.after.columns))) < step.after.shape[1]


@rule(AVOID)
def no_tuples_as_labels(step):
    """Indexes with different numbers of levels, or labels of mixed kinds, do not combine into Python objects."""
    return step.labelled and any(level.dtype == object and len(level) and level.inferred_type != "string" for level in levels(step.after))


@rule(AVOID)
def rounding_edge(step):
    """Sums in another order differ in their last bits, which rounding cannot hide half-way between two results."""
    if not is_inexact(step):
        return False
    values = floats(step.after)
    return (abs(values * 10**DIGITS % 1 - 0.5) < 1e-3).any() or (abs(values) > 1e7).any()


@rule(AVOID)
def inner_merge_order(step):
    """pandas scrambles an inner merge on repeated keys that is as long as its left frame."""
    return step.uses(r'merge\(.*"inner"|join\(.*on=.*"inner"') and len(step.after) in map(len, [step.before, *step.receivers("merge")])


@rule(AVOID)
def levels_match_by_name(step):
    """Levels are matched by name, and it is an error if they cannot be. pandas' `assign` goes by position, or finds no match."""
    other = step.run(name[0]) if isinstance(step.before, pd.Index) and (name := re.search(r"t\d+(?=\.index)", step.text)) else step.assigned
    if not isinstance(other, (pd.Series, pd.DataFrame)):
        return False
    ours, theirs = index_of(step.before), other.index
    return max(ours.nlevels, theirs.nlevels) > 1 and ours.names != theirs.names


@rule(AVOID)
def sorted_rows_return_to_their_place(step):
    """pandas assigns by position when a sort has only swapped rows that share a label."""
    reordered = step.uses(r"sort_values|sort_index|::-1|:-2\]|nlargest|nsmallest") and not step.uses("ignore_index")
    return isinstance(step.assigned, pd.Series) and reordered and not step.before.index.is_unique


@rule(AVOID)
def assign_never_adds_rows(step):
    """A frame with no rows takes on those of the Series that pandas assigns to it."""
    return step.assigned is not None and len(step.after) > len(step.before)


@rule(AVOID)
def one_level_for_a_column(step):
    """A column takes one level of an index, not tuples, and a Series, not a frame of one column."""
    return isinstance(step.assigned, (pd.MultiIndex, pd.DataFrame))


@rule(AVOID)
def concat_needs_unique_labels(step):
    """Along columns, labels may repeat only if all indexes are equal. pandas also allows one that holds all the others."""
    parts = re.match(r"pd.concat\((\[.*\]), axis=1", step.text)
    first, second = [part.index for part in step.run(parts[1])] if parts else [None, None]
    return parts and not (first.is_unique and second.is_unique) and not first.equals(second)


@rule(AVOID)
def unstack_is_sorted(step):
    """Once a filter has removed all rows of a label, pandas orders that level by first appearance."""
    indexes = [data.index for data in step.receivers("unstack")]
    indexes += [data.set_index(re.findall(r"(?:index|columns)='([^']*)'", step.text)).index for data in step.receivers("pivot")]
    return any(not _in_order(index) for index in indexes)


def _in_order(index):
    kept = index.remove_unused_levels()
    return all(list(new) == [label for label in old if label in new] for old, new in zip(index.levels, kept.levels))


@rule(AVOID)
def first_appearance_among_kept_rows(step):
    """With `sort=False`, pandas orders a pivot table's labels by rows that it then drops."""
    used = re.match(r"d.pivot_table\((.*), aggfunc.*sort=False", step.text)
    return used and step.before[re.findall(r"'([^']*)'", used[1])].isna().any(axis=None)


@rule(AVOID)
def booleans_are_not_numbers(step):
    """The label True does not match 1, and booleans stacked with numbers are always mixed values."""
    if isinstance(step.assigned, pd.Series):
        return (step.assigned.index.dtype == bool) != (step.before.index.dtype == bool)
    other = re.match(r"pd.concat\(\[d, (t\d+)", step.text)
    shared = step.run(other[1]).filter(step.before.columns).items() if other else []
    pairs = [{kind_of(column.dtype), kind_of(step.before[name].dtype)} for name, column in shared]
    return {"bool", "int"} in pairs or {"bool", "float"} in pairs


@rule(AVOID)
def inner_alignment_keeps_left_order(step):
    """pandas intersects two ranges by arithmetic, and can turn a falling one round."""
    falling = any(isinstance(data.index, pd.RangeIndex) and data.index.step < 0 for data in step.receivers("align") + step.receivers("join"))
    return step.uses('"inner"') and (falling or (step.uses("concat") and isinstance(step.after.index, pd.RangeIndex) and step.uses("::-1|ascending=False")))


@rule(AVOID)
def missing_label_sorts_last(step):
    """In a union of labels, pandas puts a missing category or time first or last, by the route that it takes."""
    unites = step.labelled and step.uses(r"combine_first|align\(|\.join\(|fill_value=|union|difference|concat.*axis=1|^d [-+*] ")
    return unites and any(kind_of(level.dtype) in ("cat", "time", "zoned", "delta") and level.hasnans for level in levels(step.before))


@rule(AVOID)
def unused_categories_come_last(step):
    """With a missing key, pandas can move an unused combination forward."""
    keys = re.search(r"^d\.value_counts\((\[.*?\])", step.text)
    return keys and "cat" in kinds(data := step.before[ast.literal_eval(keys[1])]) and data.isna().any(axis=None)


@rule(AVOID)
def full_ties_are_reversed(step):
    """`keep="last"` by several columns reverses all rows that tie in every one."""
    keys = re.search(r'n(?:largest|smallest)\(\d, (\[.*?\]), keep="last"', step.text)
    return keys and step.before.duplicated(ast.literal_eval(keys[1])).any()


@rule(AVOID)
def windows_keep_the_missing_category(step):
    """pandas' windows lose the group of a missing category, even with `dropna=False`."""
    key = re.match(r"d.groupby\('([^']*)'.*dropna=False.*\.(rolling|expanding|ewm)\(", step.text)
    return key and kind_of(step.before[key[1]].dtype) == "cat" and step.before[key[1]].hasnans


@rule(AVOID)
def no_rows_keep_their_levels(step):
    """With no rows, pandas' `idxmax` along them loses the index's names."""
    return step.uses(r"idxmax\(axis=1") and not len(step.before)


@rule(AVOID)
def no_groups_keep_their_levels(step):
    """With no groups, pandas leaves the rows' own levels out of a result that has several rows for a group."""
    return step.uses(r"groupby\(.*\.(nlargest|nsmallest|take|corr|cov|sample)\(") and step.labelled and not len(step.after)


@rule(AVOID)
def reordered_levels_keep_their_rows(step):
    """A frame's rows still pair with their own after its levels are reordered. pandas multiplies repeated labels."""
    return step.uses(r"reorder_levels\(.* [-+*] ") and not step.before.index.is_unique


@rule(AVOID)
def describe_keeps_group_order(step):
    """With several keys and `sort=False`, pandas regroups the rows of `describe` by level."""
    return step.uses(r"^d.groupby\(\[.*sort=False.*describe\(")


@rule(AVOID)
def at_most_n_rows(step):
    """By several columns, pandas can give more than n rows when the first column has gaps."""
    count = re.search(r"^d.n(?:largest|smallest)\((\d+), \[", step.text)
    return count and not step.uses('keep="all"') and len(step.after) > int(count[1])


@rule(AVOID)
def margins_of_no_rows(step):
    """A pivot table of no rows still has its totals."""
    return step.uses("margins=True") and step.after.empty


@rule(AVOID)
def filling_needs_a_sorted_index(step):
    """pandas skips that check when `reindex` is asked for the very labels it has."""
    return step.uses(r"reindex\(.*method=") and not (step.before.index.is_monotonic_increasing or step.before.index.is_monotonic_decreasing)


@rule(ADJUST)
def ignore_index_always_applies(step):
    """pandas' `Series.sort_values` keeps the index if the values are already in order."""
    return for_pandas(lambda text: re.sub(r"sort_values\([^()]*ignore_index=True\)", r"\g<0>.reset_index(drop=True)", text))


@rule(ADJUST)
def dtype_is_fixed_at_the_call(step):
    """Integers that floats may replace, or that a column divides, become floats whatever the values are."""
    if not step.uses(r"// g|assign\(z=d\[[^]]*\]\.(where|mask|fillna|combine_first|clip|case_when)\(.*d\["):
        return None
    name = "w" if step.uses("// g") else "z"
    may_widen = name == "w" or "float" in kinds(step.before.filter(re.findall(r"d\['([^']*)'\]", step.text)))
    return may_widen and kind_of(step.after[name].dtype) == "int" and for_both(lambda text: f"({text}).astype({{{name!r}: 'float64'}})")


@rule(ADJUST)
def interpolated_integers_are_floats(step):
    """Integers that could have gaps are interpolated as floats, even if they have none."""
    integers = any("int" in kinds(step.before if isinstance(data, pd.api.typing.Resampler) else data) for data in step.receivers("interpolate"))
    return integers and for_both(lambda text: re.sub(r"\.interpolate\([^()]*\)", r"\g<0>.astype('float64')", text))


@rule(ADJUST)
def stable_sorts(step):
    """Every sort is stable."""
    sort = re.compile(r"(?<!\.index)\.(sort_values|sort_index|argsort)\(((?:[^()]|\(\))*)\)")
    return not isinstance(step.before, pd.Index) and for_pandas(
        lambda text: sort.sub(lambda call: f".{call[1]}({call[2]}{', ' * bool(call[2])}kind='stable')", text)
    )


@rule(ADJUST)
def text_names(step):
    """The name of a Series is text."""
    after = step.after
    numbered = isinstance(after, pd.Series) and not isinstance(after.name, (str, type(None)))
    return numbered and for_pandas(lambda text: f"({text}).rename({label(after.name)!r})")


@rule(ADJUST)
def rounding(step):
    """Last bits must not decide later ties and comparisons, so both sides round."""
    if not is_inexact(step):
        return None
    digits = DIGITS if kinds(step.after) <= {"int", "float"} else {name: DIGITS for name in step.after.select_dtypes("floating")}
    return for_both(lambda text: f"({text}).round({digits})")


def ends_chain(data):
    """pandas holds booleans with gaps, and mixed values, as objects, which later steps treat in Python's way."""
    return "object" in kinds(data) or (isinstance(data, pd.DataFrame) and data.shape[1] == 0)
