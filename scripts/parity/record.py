"""Records pandas' answers to parity cases.

    npm run record                 all of test/parity/cases, into fixtures/parity
    npm run record -- strings      one family
    npm run record -- a/b.cases    any file, into a/b.jsonl

A .cases file has one case a line:

    PANDAS ==> PINTAIL              two expressions that must agree
    raises PANDAS ==> PINTAIL       pandas raises, so pintail must throw a PintailError
    @let name = PYTHON              an input for the rest of the file, beside those of inputs.py
    @shapes all | none | dup multi  the awkward shapes that the next cases also run on (default: none)

A shape on which pandas itself raises is left out. A case may end with notes:

    ## not dup, name: reason        pintail differs on purpose
    ## gives int64: reason          pintail has this dtype where pandas has another, and no rule of dtype-rules.ts says why
    ## joins                        the operands come from different frames, so the case needs compute.ops_on_diff_frames

Further words narrow a note to some shapes (plain, dup, ...), to some modes (cache, parquet, ...) or, after "not", to some
parts of the answer (name, categories, ...). The tests fail where a note applies and is not needed.

A fixture starts with digests of what it was recorded from, which test/parity/fixtures.test.ts checks.
"""

import ast
import datetime
import decimal
import hashlib
import json
import re
import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

from encode import answer, input_spec
from inputs import INPUTS, SHAPES

ROOT = Path(__file__).resolve().parents[2]
MODULES = {"pd": pd, "np": np, "re": re, "datetime": datetime, "Decimal": decimal.Decimal, "nan": np.nan}
CASE = re.compile(r"(raises )?(.+?) ==> (.+?)((?: +## .+)?)$")
NOTE = re.compile(r"((?:not|gives) [\w, ]+): .+|(joins\b[\w, ]*)")


def notes_on(shape, text):
    """The notes that apply to a shape, each as its verb and its words other than shapes."""
    notes = []
    for note in text.split(" ## ")[1:]:
        match = NOTE.fullmatch(note.strip())
        if not match:
            raise ValueError(f"not a note: {note}")
        words = re.findall(r"\w+", match[1] or match[2])
        shapes = [word for word in words if word == "plain" or word in SHAPES]
        if shape in shapes or not shapes:
            notes.append([word for word in words if word not in shapes])
    return notes


def digest(lines):
    return hashlib.sha256("\n".join(lines).encode()).hexdigest()[:16]


def significant_lines(*paths):
    lines = (line.strip(" \t") for path in paths for line in path.read_text("utf8").split("\n"))
    return [line for line in lines if line and not line.startswith("#")]


class Recorder:
    def __init__(self):
        self.inputs = dict(INPUTS)
        self.shapes = []
        self.written = {}
        self.records = []

    def line(self, text):
        if text.startswith("@let "):
            name, source = (part.strip() for part in text[5:].split("=", 1))
            self.inputs[name] = eval(source, {**MODULES, **self.inputs})
            self.written = {key: data for key, data in self.written.items() if key[0] != name}
        elif text.startswith("@shapes "):
            names = text.split()[1:]
            self.shapes = list(SHAPES) if names == ["all"] else [] if names == ["none"] else names
        else:
            match = CASE.match(text)
            if not match:
                raise ValueError("not a case")
            self.case(bool(match[1]), match[2], match[3], match[4])

    def case(self, raises, pandas, pintail, notes):
        names = sorted({node.id for node in ast.walk(ast.parse(pandas)) if isinstance(node, ast.Name)} & set(self.inputs))
        for shape in ["plain", *(self.shapes if names and not raises else [])]:
            try:
                values = {name: self.shaped(name, shape) for name in names}
                result = eval(pandas, {**MODULES, **{name: data.copy() for name, data in values.items()}})
            except Exception:
                if shape != "plain":
                    continue
                if not raises:
                    raise
                expected = {"kind": "error"}
            else:
                if raises:
                    raise ValueError("pandas did not raise")
                expected = answer(result)
            for name, data in values.items():
                if (name, shape) not in self.written:
                    self.written[name, shape] = data
                    self.records.append({"input": name, "shape": shape, **input_spec(data)})
            case = {"pandas": pandas, "pintail": pintail, "shape": shape, "inputs": names, "expected": expected}
            applying = notes_on(shape, notes)
            self.records.append({**case, "notes": applying} if applying else case)

    def shaped(self, name, shape):
        data = self.inputs[name]
        if shape == "plain" or (isinstance(data, pd.Index) and shape not in ("empty", "one")):
            return data
        return data[: int(shape == "one")] if isinstance(data, pd.Index) else SHAPES[shape](data)


def record(source, target):
    recorder = Recorder()
    problems = 0
    for number, text in enumerate(source.read_text("utf8").splitlines(), 1):
        if not text.strip() or text.startswith("#"):
            continue
        try:
            recorder.line(text.strip())
        except Exception as error:
            problems += 1
            print(f"{source.name}:{number}: {type(error).__name__}: {str(error)[:200]}\n    {text[:200]}")
    lines = [json.dumps(item, ensure_ascii=False, separators=(",", ":")) for item in recorder.records]
    digests = {
        # A fixture that lacks some of its cases must not pass for a current one.
        "cases": None if problems else digest(significant_lines(source)),
        "inputs": digest(significant_lines(ROOT / "scripts/parity/inputs.py", ROOT / "scripts/parity/encode.py")),
        "records": digest(lines),
    }
    header = json.dumps({"version": pd.__version__, "digests": digests}, separators=(",", ":"))
    target.write_text("".join(f"{line}\n" for line in [header, *lines]), "utf8")
    print(f"{source.stem}: {sum('pandas' in item for item in recorder.records)} cases from pandas {pd.__version__}")
    return problems


def main(names):
    warnings.simplefilter("ignore")
    folder = ROOT / "test/parity/cases"
    sources = [Path(name) if name.endswith(".cases") else folder / f"{name}.cases" for name in names] or sorted(folder.glob("*.cases"))
    targets = [ROOT / f"fixtures/parity/{source.stem}.jsonl" if source.resolve().parent == folder else source.with_suffix(".jsonl") for source in sources]
    return int(sum(map(record, sources, targets)) > 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
