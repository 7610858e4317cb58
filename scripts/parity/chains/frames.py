"""Random inputs, as Python source for `@let`. Few distinct values make ties, and quarters keep sums exact."""

import datetime

WORDS = ["ab", "Ab c", " b,a ", "", "grün", "a1", "12", "x-y-z", "B"]
# Europe's clocks change on the next day, and the month and quarter end.
START = datetime.datetime(2024, 3, 30)


def _times(rng, rows):
    return [str(START + datetime.timedelta(minutes=210 * rng.randrange(max(24, rows // 4)))) for _ in range(rows)]


def _index(rng, rows, kind):
    def draws(values):
        return rng.choices(values, k=rows)

    return {
        "default": lambda: None,
        "shuffled": lambda: f"pd.Index({rng.sample(range(rows + 4), rows)}, dtype='int64', name='id')",
        "text": lambda: f"pd.Index({[f'r{i}' for i in rng.sample(range(rows + 4), rows)]}, dtype='str')",
        "repeated": lambda: f"pd.Index({draws(range(rows // 2 + 1))}, dtype='int64', name='id')",
        "times": lambda: f"pd.DatetimeIndex({sorted(_times(rng, rows))}, dtype='datetime64[us]', name='at')",
        "levels": lambda: f"pd.MultiIndex.from_arrays([{draws('pqr')}, {draws(range(3))}], names=['o', 'n'])",
        "unique levels": lambda: f"pd.MultiIndex.from_tuples({rng.sample([(o, n) for o in 'pqr' for n in range(rows // 2 + 1)], rows)}, names=['o', 'n'])",
    }[kind]()


INDEXES = ["default", "shuffled", "text", "repeated", "times", "levels", "unique levels", "default"]


def random_frame(rng, rows, index):
    def column(values, dtype, gaps=0.0):
        return f"pd.Series({[None if rng.random() < gaps else rng.choice(values) for _ in range(rows)]}, dtype={dtype})"

    gaps = rng.choice([0.1, 0.2, 0.5])
    columns = {
        "k": column("abc", "'str'", gaps / 2),
        "g": column([1, 2, 3], "'int64'"),
        "i": column(range(-5, 10), "'int64'"),
        "x": column([n / 4 for n in range(-12, 30, 3)], "'float64'", gaps),
        "y": column([-1.5, 0.0, 1.0, 2.0, 2.5, 8.0], "'float64'", gaps / 2),
    }
    extras = {
        "ok": column([True, False], "'bool'"),
        "s": column(WORDS, "'str'", gaps),
        "t": column(_times(rng, rows), "'datetime64[us]'", rng.choice([0, gaps])),
        "c": column(["lo", "mid", "hi"], f"pd.CategoricalDtype(['lo', 'mid', 'hi', 'top'], {rng.random() < 0.5})", gaps / 2),
    }
    columns.update(rng.sample(sorted(extras.items()), rng.randint(1, 3)))
    frame = "pd.DataFrame({" + ", ".join(f"{name!r}: {source}" for name, source in columns.items()) + "})"
    labels = _index(rng, rows, index)
    return f"{frame}.set_axis({labels})" if labels else frame
