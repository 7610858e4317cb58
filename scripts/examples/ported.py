"""Records the results of the pandas programs in examples/ported: npm run python -- scripts/examples/ported.py"""

import json
import runpy
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "scripts/parity"))
from encode import answer  # noqa: E402

recorded = {
    program.stem: {name: answer(result) for name, result in runpy.run_path(str(program))["results"].items()}
    for program in sorted((ROOT / "examples/ported").glob("*.py"))
}
(ROOT / "fixtures/examples/ported.json").write_text(json.dumps(recorded) + "\n")
