import pandas as pd
from pandera.errors import SchemaErrors
from pandera.pandas import Check, Column, DataFrameSchema
from peer import measure, settings


def schema(dearest):
    return DataFrameSchema(
        {
            "id": Column("int64", [Check.ge(0), Check.ne(-1)]),
            "quantity": Column("int64", [Check.in_range(1, 100), Check.notin([0, 999]), Check(lambda s: 45 <= s.mean() <= 55)]),
            "price": Column("float64", [Check.gt(0), Check.le(dearest), Check(lambda s: s.std() < 400)]),
            "discount": Column("float64", [Check.in_range(0, 0.5), Check(lambda s: s.max() <= 0.5)], nullable=True),
            "state": Column("str", [Check.isin(["FL", "CA", "NY", "TX", "WA"]), Check.str_length(2)]),
            "sku": Column("str", [Check.str_startswith("SKU-"), Check.str_matches("SKU-[0-9]{6}$"), Check.str_length(8, 12)]),
            "sold": Column("datetime64[us]", [Check.ge(pd.Timestamp("2024-01-01")), Check.lt(pd.Timestamp("2025-01-01"))]),
            "cost": Column("float64", Check.ge(0)),
        },
        checks=[Check(lambda df: df.cost < df.price), Check(lambda df: (df.price * df.quantity).sum() > 0)],
    )


def failures(dearest, frame):
    try:
        # inplace spares pandera a copy of the frame.
        schema(dearest).validate(frame, lazy=True, inplace=True)
    except SchemaErrors as errors:
        return len(errors.failure_cases)
    return 0


def read():
    return pd.read_parquet(settings["path"])


held = read()
measure(
    {
        "from Parquet": lambda: failures(1000, read()),
        "from Parquet, 1% fail": lambda: failures(990, read()),
        "in memory": lambda: failures(1000, held),
        "in memory, 1% fail": lambda: failures(990, held),
    },
    lambda count: {"rows": 1, "sums": {"failures": count}},
)
