"""Spells a pandas expression as the pintail one, by the rules of docs/coming-from-pandas.md."""

import ast
import json
import re

OPERATORS = {
    ast.Add: "add", ast.Sub: "sub", ast.Mult: "mul", ast.Div: "div", ast.FloorDiv: "floordiv", ast.Mod: "mod", ast.Pow: "pow",
    ast.BitAnd: "and", ast.BitOr: "or", ast.BitXor: "xor", ast.Invert: "not", ast.USub: "neg",
    ast.Eq: "eq", ast.NotEq: "ne", ast.Lt: "lt", ast.LtE: "le", ast.Gt: "gt", ast.GtE: "ge",
}  # fmt: skip
AWAITED = {"wide_to_long", "unstack", "pivot", "pivot_table", "transpose", "get_dummies", "crosstab", "qcut", "cut", "compare", "squeeze"}
AWAITED_WITH = {"dropna": "axis", "split": "expand", "rsplit": "expand"}
AWAITED_PROPERTIES = {"shape", "size", "empty", "hasnans", "is_unique", "has_duplicates", "is_monotonic_increasing", "is_monotonic_decreasing"}
RENAMED = {"Timedelta": "toTimedelta", "DateOffset": "dateOffset", "Grouper": "grouper"}
INDEXERS = {"loc", "iloc", "at", "iat"}


def camel(name):
    return re.sub(r"_(\w)", lambda match: match[1].upper(), name)


def _list(nodes):
    return ", ".join(map(_spell, nodes))


def _object(pairs):
    return "{ " + ", ".join(f"{key}: {value}" for key, value in pairs) + " }"


def _key(node):
    if isinstance(node, ast.Slice):
        return "pt.slice(" + ", ".join(_spell(part) if part else "null" for part in (node.lower, node.upper, node.step)) + ")"
    return f"pt.tuple({_list(node.elts)})" if isinstance(node, ast.Tuple) else _spell(node)


def _subscript(target, key):
    if isinstance(target, ast.Attribute) and target.attr in INDEXERS:
        return f"{_spell(target)}({', '.join(map(_key, key.elts if isinstance(key, ast.Tuple) else [key]))})"
    if isinstance(key, ast.Constant) and isinstance(key.value, int):
        return f"{_spell(target)}[{key.value}]"
    method = "col" if isinstance(key, ast.Constant) else "select" if isinstance(key, ast.List) else "filter"
    return f"{_spell(target)}.{method}({_spell(key)})"


def _option(method, keyword):
    if method == "agg" and isinstance(keyword.value, ast.Tuple):
        return keyword.arg, _object(zip(["column", "aggfunc"], map(_spell, keyword.value.elts)))
    return keyword.arg if method == "assign" else camel(keyword.arg), _spell(keyword.value)


def _call(node):
    if isinstance(node.func, ast.Lambda):
        return f"(await ({_spell(node.func)})({_list(node.args)}))"
    if isinstance(node.func, ast.Name):
        return f"(await {_spell(node.args[0])}.{node.func.id}())"
    owner, method = _spell(node.func.value), node.func.attr
    if owner == "np" and method in ("where", "select"):
        return f"pt.{method}({_list(node.args)})"
    if owner == "np":
        return f"{_spell(node.args[0])}.{method}()"
    if method == "to_offset":
        return f"pt.dateOffset({_list(node.args)})"
    if method == "Timestamp":
        return f'new Date("{node.args[0].value}Z")'
    options = [_option(method, keyword) for keyword in node.keywords]
    arguments = [*map(_spell, node.args), *([_object(options)] if options else [])]
    text = f"{owner}.{RENAMED.get(method) or camel(method)}({', '.join(arguments)})"
    awaited = method in AWAITED or AWAITED_WITH.get(method) in dict(options) or any(part.startswith("async") for part in arguments)
    return f"(await {text})" if awaited else text


def _spell(node):
    match node:
        case ast.Constant(value):
            return json.dumps(value, ensure_ascii=False)
        case ast.Name(name):
            return {"pd": "pt", "nan": "null"}.get(name, name)
        case ast.List(items) | ast.Tuple(items):
            return f"[{_list(items)}]"
        case ast.Dict(keys, values) if all(isinstance(getattr(key, "value", None), str) for key in keys):
            return _object(zip(map(_spell, keys), map(_spell, values)))
        case ast.Dict(keys, values):
            return "new Map([" + ", ".join(f"[{_list(pair)}]" for pair in zip(keys, values)) + "])"
        case ast.UnaryOp(ast.USub(), ast.Constant(value)):
            return f"-{value}"
        case ast.UnaryOp(operator, operand):
            return f"{_spell(operand)}.{OPERATORS[type(operator)]}()"
        case ast.BinOp(left, operator, right) | ast.Compare(left, [operator], [right]):
            return f"{_spell(left)}.{OPERATORS[type(operator)]}({_spell(right)})"
        case ast.Lambda(parameters, body):
            text = _spell(body)
            return f"{'async ' * ('await' in text)}({parameters.args[0].arg}) => {text}"
        case ast.Attribute(owner, name):
            return f"(await {_spell(owner)}.{camel(name)}())" if name in AWAITED_PROPERTIES else f"{_spell(owner)}.{camel(name)}"
        case ast.Subscript(target, key):
            return _subscript(target, key)
        case ast.Call():
            return _call(node)
    raise NotImplementedError(ast.unparse(node))


def translate(pandas):
    return _spell(ast.parse(pandas, mode="eval").body)
