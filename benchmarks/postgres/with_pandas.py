import pandas as pd
from peer import digest_complete, measure, settings
from sqlalchemy import URL, create_engine

server = settings["server"]
con = create_engine(
    URL.create("postgresql+psycopg2", server["user"], server["password"], server["host"], server["port"], server["database"])
)
orders = pd.read_sql("select * from orders order by id", con)


def digest(result):
    return digest_complete(result if isinstance(result, pd.DataFrame) else pd.read_sql("select * from from_pandas order by id", con))


measure(
    {
        "read a query": lambda: pd.read_sql("select * from orders order by id", con),
        "read a table": lambda: pd.read_sql("orders", con),
        "write a table": lambda: orders.to_sql("from_pandas", con, if_exists="replace", index=False),
    },
    digest,
)
