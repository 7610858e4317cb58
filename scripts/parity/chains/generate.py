"""Builds random chains. Each step is tried on real pandas, so that the next one suits its result."""

import ast
import random
from collections import Counter
from functools import partial

import pandas as pd

from chains.frames import INDEXES, random_frame
from chains.grammar import CURRENT, Grammar, Unsuitable
from chains.rules import ADJUST, AVOID, Step, ends_chain
from chains.translate import translate
from record import MODULES

ATTEMPTS = 30


def _applied(step, source, labelled):
    """One expression for a step on the result of `source`."""
    if len(CURRENT.findall(step)) == 1 or source.isidentifier():
        text = CURRENT.sub(lambda _: f"({source})", step)
    else:
        text = f"({source}).pipe(lambda d: {step})" if labelled else f"(lambda d: {step})({source})"
    return ast.unparse(ast.parse(text))


class Generator:
    def __init__(self, seed, rows):
        self.rng = random.Random(seed)
        self.grammar = Grammar()
        self.applied = Counter()
        self.sources = {
            f"t{i}": random_frame(self.rng, self.rng.randint(rows // 2, rows), index) for i, index in enumerate(INDEXES * 2)
        }
        self.inputs = {name: eval(source, dict(MODULES)) for name, source in self.sources.items()}
        self.limit = 40 * rows

    def _run(self, data, text):
        return eval(text, {**MODULES, **self.inputs, "d": data.copy()})

    def _step(self, data, last):
        """A step for pandas, the same for pintail in pandas' spelling, and the result."""
        run = partial(self._run, data)
        for _ in range(ATTEMPTS):
            try:
                ours = self.grammar.draw(self.rng, data, list(self.inputs), last)
            except Unsuitable:
                continue
            try:
                step = Step(data, ours, run)
            except SyntaxError:
                raise
            except Exception:
                continue
            # Empty results stay in, but a chain learns little from most of them.
            if step.labelled and (len(step.after) > self.limit or (not len(step.after) and len(data) and self.rng.random() < 0.5)):
                continue
            if avoided := next((name for name, applies in AVOID.items() if applies(step)), None):
                self.applied[avoided] += 1
                continue
            for name, adjust in ADJUST.items():
                rewrites = adjust(step)
                if rewrites and (text := rewrites[0](step.text)) != step.text:
                    self.applied[name] += 1
                    step, ours = Step(data, text, run), rewrites[1](ours)
            return step, ours
        return None, None

    def chain(self):
        """The case for each prefix of a chain of 2 to 6 steps."""
        pandas = pintail = name = self.rng.choice(list(self.inputs))
        data, cases = self.inputs[name], []
        # A kept frame is a table in the engine, and nothing is known about its values at the call.
        if self.rng.random() < 0.25:
            pintail = f"compute({name})"
        for remaining in reversed(range(self.rng.randint(2, 6))):
            step, ours = self._step(data, remaining == 0)
            if step is None:
                break
            pipes = not isinstance(data, pd.Index)
            pandas, pintail, data = _applied(step.text, pandas, pipes), _applied(ours, pintail, pipes), step.after
            cases.append(f"{pandas} ==> {translate(pintail)}")
            if not step.labelled or ends_chain(data):
                break
        return cases if len(cases) > 1 else self.chain()
