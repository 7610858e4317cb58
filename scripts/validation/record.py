"""Records what pandera makes of each case: npm run python -- scripts/validation/record.py"""

import ast
import json
import warnings

import pandas as pd
import pandera.pandas as pa
from cases import CASES, FRAMES

NAMES = {"S": pa.DataFrameSchema, "C": pa.Column, "I": pa.Index, "Check": pa.Check, "pa": pa, "pd": pd}


def frame_of(name):
    columns, options = FRAMES[name]
    frame = pd.DataFrame(columns).astype(options.get("dtypes", {}))
    return frame.set_index(options["index"]) if "index" in options else frame


def plain(value):
    if pd.isna(value):
        return None
    return f"{value.isoformat()}.000Z" if isinstance(value, pd.Timestamp) else value


def label(value):
    """pandera writes a label of several levels as a tuple's text, and whole numbers as floats beside a gap."""
    if isinstance(value, str):
        return list(ast.literal_eval(value)) if value.startswith("(") else value
    return list(value) if isinstance(value, tuple) else int(value)


def outcome(frame, schema):
    try:
        result = schema.validate(frame, lazy=True)
    except pa.errors.SchemaErrors as errors:
        cases = errors.failure_cases
        # For some dtypes pandera lists every row of a column of another dtype. pintail counts that once, for the column.
        if not (frame.dtypes == object).any():
            cases = cases[~cases["check"].astype(str).str.startswith("dtype(")]
        labels = {json.dumps(label(value)) for value in cases["index"].dropna()}
        return {"ok": False, "rows": [json.loads(text) for text in sorted(labels)]}
    return {"ok": True, "result": {name: [plain(value) for value in values.tolist()] for name, values in result.items()}}


warnings.simplefilter("ignore")
with open("fixtures/validation/pandera.jsonl", "w", encoding="utf-8") as out:
    for name, python, javascript in CASES:
        columns, options = FRAMES[name]
        answer = outcome(frame_of(name), eval(python, dict(NAMES)))
        record = {"frame": name, "pandera": python, "pintail": javascript, "columns": columns, **options, **answer}
        print(json.dumps(record, ensure_ascii=False, allow_nan=False), file=out)
print(f"{len(CASES)} cases")
