from datetime import date
from types import SimpleNamespace

import polars as pl
from peer import digest_polars, measure, settings

t = SimpleNamespace(**{name: pl.scan_parquet(path) for name, path in settings["files"].items()})
c = pl.col
net = c.l_extendedprice * (1 - c.l_discount)


def during(column, start, end):
    return c(column).is_between(date.fromisoformat(start), date.fromisoformat(end), closed="left")


def join(left, *steps):
    """Inner joins in turn; each step is (frame, left keys, right keys)."""
    for right, left_on, right_on in steps:
        left = left.join(right, left_on=left_on, right_on=right_on)
    return left


def nations_of(region):
    return join(t.nation, (t.region.filter(c.r_name == region), "n_regionkey", "r_regionkey"))


def suppliers_in(nations):
    return join(t.supplier, (nations, "s_nationkey", "n_nationkey"))


def q1():
    return (
        t.lineitem.filter(c.l_shipdate <= date(1998, 9, 2))
        .group_by("l_returnflag", "l_linestatus")
        .agg(
            sum_qty=c.l_quantity.sum(), sum_base_price=c.l_extendedprice.sum(), sum_disc_price=net.sum(), sum_charge=(net * (1 + c.l_tax)).sum(),
            avg_qty=c.l_quantity.mean(), avg_price=c.l_extendedprice.mean(), avg_disc=c.l_discount.mean(), count_order=pl.len(),
        )
        .sort("l_returnflag", "l_linestatus")
    )


def q2():
    parts = t.part.filter(c.p_size == 15, c.p_type.str.ends_with("BRASS"))
    return (
        join(parts, (t.partsupp, "p_partkey", "ps_partkey"), (suppliers_in(nations_of("EUROPE")), "ps_suppkey", "s_suppkey"))
        .filter(c.ps_supplycost == c.ps_supplycost.min().over("p_partkey"))
        .select("s_acctbal", "s_name", "n_name", "p_partkey", "p_mfgr", "s_address", "s_phone", "s_comment")
        .sort("s_acctbal", "n_name", "s_name", "p_partkey", descending=[True, False, False, False])
        .head(100)
    )


def q3():
    day = date(1995, 3, 15)
    orders, lines = t.orders.filter(c.o_orderdate < day), t.lineitem.filter(c.l_shipdate > day)
    return (
        join(t.customer.filter(c.c_mktsegment == "BUILDING"), (orders, "c_custkey", "o_custkey"), (lines, "o_orderkey", "l_orderkey"))
        .group_by("o_orderkey", "o_orderdate", "o_shippriority")
        .agg(revenue=net.sum())
        .sort("revenue", "o_orderdate", descending=[True, False])
        .head(10)
    )


def q4():
    orders = t.orders.filter(during("o_orderdate", "1993-07-01", "1993-10-01"))
    late = join(t.lineitem.filter(c.l_commitdate < c.l_receiptdate), (orders, "l_orderkey", "o_orderkey"))
    return late.unique(["o_orderpriority", "l_orderkey"]).group_by("o_orderpriority").agg(order_count=pl.len()).sort("o_orderpriority")


def q5():
    return (
        join(
            nations_of("ASIA"),
            (t.customer, "n_nationkey", "c_nationkey"),
            (t.orders.filter(during("o_orderdate", "1994-01-01", "1995-01-01")), "c_custkey", "o_custkey"),
            (t.lineitem, "o_orderkey", "l_orderkey"),
            (t.supplier, ["l_suppkey", "n_nationkey"], ["s_suppkey", "s_nationkey"]),
        )
        .group_by("n_name")
        .agg(revenue=net.sum())
        .sort("revenue", descending=True)
    )


def q6():
    chosen = t.lineitem.filter(during("l_shipdate", "1994-01-01", "1995-01-01"), c.l_discount.is_between(0.05, 0.07), c.l_quantity < 24)
    return chosen.select(revenue=(c.l_extendedprice * c.l_discount).sum())


def q7():
    def pair(name):
        return t.nation.filter(c.n_name.is_in(["FRANCE", "GERMANY"])).select("n_nationkey", c.n_name.alias(name))

    return (
        join(
            t.customer,
            (pair("cust_nation"), "c_nationkey", "n_nationkey"),
            (t.orders, "c_custkey", "o_custkey"),
            (t.lineitem.filter(during("l_shipdate", "1995-01-01", "1997-01-01")), "o_orderkey", "l_orderkey"),
            (suppliers_in(pair("supp_nation")), "l_suppkey", "s_suppkey"),
        )
        .filter(c.supp_nation != c.cust_nation)
        .group_by("supp_nation", "cust_nation", l_year=c.l_shipdate.dt.year())
        .agg(revenue=net.sum())
        .sort("supp_nation", "cust_nation", "l_year")
    )


def q8():
    americans = join(t.customer, (nations_of("AMERICA"), "c_nationkey", "n_nationkey")).select("c_custkey")
    return (
        join(
            t.part.filter(c.p_type == "ECONOMY ANODIZED STEEL"),
            (t.lineitem, "p_partkey", "l_partkey"),
            (t.orders.filter(during("o_orderdate", "1995-01-01", "1997-01-01")), "l_orderkey", "o_orderkey"),
            (americans, "o_custkey", "c_custkey"),
            (suppliers_in(t.nation), "l_suppkey", "s_suppkey"),
        )
        .group_by(o_year=c.o_orderdate.dt.year())
        .agg(mkt_share=net.filter(c.n_name == "BRAZIL").sum() / net.sum())
        .sort("o_year")
    )


def q9():
    return (
        join(
            t.part.filter(c.p_name.str.contains("green", literal=True)),
            (t.partsupp, "p_partkey", "ps_partkey"),
            (suppliers_in(t.nation), "ps_suppkey", "s_suppkey"),
            (t.lineitem, ["p_partkey", "ps_suppkey"], ["l_partkey", "l_suppkey"]),
            (t.orders, "l_orderkey", "o_orderkey"),
        )
        .group_by("n_name", o_year=c.o_orderdate.dt.year())
        .agg(sum_profit=(net - c.ps_supplycost * c.l_quantity).sum())
        .sort("n_name", "o_year", descending=[False, True])
    )


def q10():
    return (
        join(
            t.customer,
            (t.orders.filter(during("o_orderdate", "1993-10-01", "1994-01-01")), "c_custkey", "o_custkey"),
            (t.lineitem.filter(c.l_returnflag == "R"), "o_orderkey", "l_orderkey"),
            (t.nation, "c_nationkey", "n_nationkey"),
        )
        .group_by("c_custkey", "c_name", "c_acctbal", "c_phone", "n_name", "c_address", "c_comment")
        .agg(revenue=net.sum())
        .sort("revenue", descending=True)
        .head(20)
    )


def q11():
    stock = join(t.partsupp, (suppliers_in(t.nation.filter(c.n_name == "GERMANY")), "ps_suppkey", "s_suppkey"))
    values = stock.group_by("ps_partkey").agg(value=(c.ps_supplycost * c.ps_availqty).sum())
    return values.filter(c.value > c.value.sum() * 0.0001).sort("value", "ps_partkey", descending=[True, False])


def q12():
    late = t.lineitem.filter(
        c.l_shipmode.is_in(["MAIL", "SHIP"]), c.l_commitdate < c.l_receiptdate, c.l_shipdate < c.l_commitdate,
        during("l_receiptdate", "1994-01-01", "1995-01-01"),
    )
    high = c.o_orderpriority.is_in(["1-URGENT", "2-HIGH"])
    lines = join(t.orders, (late, "o_orderkey", "l_orderkey"))
    return lines.group_by("l_shipmode").agg(high_line_count=high.sum(), low_line_count=(~high).sum()).sort("l_shipmode")


def q13():
    orders = t.orders.filter(~c.o_comment.str.contains("special.*requests"))
    counts = t.customer.join(orders, left_on="c_custkey", right_on="o_custkey", how="left").group_by("c_custkey").agg(c_count=c.o_orderkey.count())
    return counts.group_by("c_count").agg(custdist=pl.len()).sort("custdist", "c_count", descending=True)


def q14():
    sales = join(t.lineitem.filter(during("l_shipdate", "1995-09-01", "1995-10-01")), (t.part, "l_partkey", "p_partkey"))
    return sales.select(promo_revenue=100 * net.filter(c.p_type.str.starts_with("PROMO")).sum() / net.sum())


def q15():
    revenue = t.lineitem.filter(during("l_shipdate", "1996-01-01", "1996-04-01")).group_by("l_suppkey").agg(total_revenue=net.sum())
    best = revenue.filter(c.total_revenue == c.total_revenue.max())
    return join(t.supplier, (best, "s_suppkey", "l_suppkey")).select("s_suppkey", "s_name", "s_address", "s_phone", "total_revenue").sort("s_suppkey")


def q16():
    complaints = t.supplier.filter(c.s_comment.str.contains("Customer.*Complaints"))
    parts = t.part.filter(c.p_brand != "Brand#45", ~c.p_type.str.starts_with("MEDIUM POLISHED"), c.p_size.is_in([49, 14, 23, 45, 19, 3, 36, 9]))
    return (
        join(parts, (t.partsupp, "p_partkey", "ps_partkey"))
        .join(complaints, left_on="ps_suppkey", right_on="s_suppkey", how="anti")
        .group_by("p_brand", "p_type", "p_size")
        .agg(supplier_cnt=c.ps_suppkey.n_unique())
        .sort("supplier_cnt", "p_brand", "p_type", "p_size", descending=[True, False, False, False])
    )


def q17():
    lines = join(t.part.filter(c.p_brand == "Brand#23", c.p_container == "MED BOX"), (t.lineitem, "p_partkey", "l_partkey"))
    return lines.filter(c.l_quantity < 0.2 * c.l_quantity.mean().over("p_partkey")).select(avg_yearly=c.l_extendedprice.sum() / 7)


def q18():
    large = t.lineitem.group_by("l_orderkey").agg(quantity=c.l_quantity.sum()).filter(c.quantity > 300)
    return (
        join(t.orders, (large, "o_orderkey", "l_orderkey"), (t.customer, "o_custkey", "c_custkey"))
        .select("c_name", "o_custkey", "o_orderkey", "o_orderdate", "o_totalprice", "quantity")
        .sort("o_totalprice", "o_orderdate", descending=[True, False])
        .head(100)
    )


def q19():
    def offer(brand, containers, least, largest):
        return (c.p_brand == brand) & c.p_container.is_in(containers) & c.l_quantity.is_between(least, least + 10) & c.p_size.is_between(1, largest)

    lines = t.lineitem.filter(c.l_shipmode.is_in(["AIR", "AIR REG"]), c.l_shipinstruct == "DELIVER IN PERSON")
    return (
        join(t.part, (lines, "p_partkey", "l_partkey"))
        .filter(
            offer("Brand#12", ["SM CASE", "SM BOX", "SM PACK", "SM PKG"], 1, 5)
            | offer("Brand#23", ["MED BAG", "MED BOX", "MED PKG", "MED PACK"], 10, 10)
            | offer("Brand#34", ["LG CASE", "LG BOX", "LG PACK", "LG PKG"], 20, 15)
        )
        .select(revenue=net.sum())
    )


def q20():
    forest = t.part.filter(c.p_name.str.starts_with("forest"))
    shipped = t.lineitem.filter(during("l_shipdate", "1994-01-01", "1995-01-01")).join(forest, left_on="l_partkey", right_on="p_partkey", how="semi")
    totals = shipped.group_by("l_partkey", "l_suppkey").agg(c.l_quantity.sum())
    overstocked = join(t.partsupp, (totals, ["ps_partkey", "ps_suppkey"], ["l_partkey", "l_suppkey"])).filter(c.ps_availqty > 0.5 * c.l_quantity)
    canadians = suppliers_in(t.nation.filter(c.n_name == "CANADA"))
    return canadians.join(overstocked, left_on="s_suppkey", right_on="ps_suppkey", how="semi").select("s_suppkey", "s_name", "s_address").sort("s_name")


def q21():
    is_late = c.l_receiptdate > c.l_commitdate
    waits = join(
        suppliers_in(t.nation.filter(c.n_name == "SAUDI ARABIA")),
        (t.lineitem.filter(is_late), "s_suppkey", "l_suppkey"),
        (t.orders.filter(c.o_orderstatus == "F"), "l_orderkey", "o_orderkey"),
    )
    late = pl.when(is_late).then(c.l_suppkey)
    blamed = (
        t.lineitem.join(waits, on="l_orderkey", how="semi")
        .group_by("l_orderkey")
        .agg(alone=(c.l_suppkey.min() < c.l_suppkey.max()) & (late.min() == late.max()))
        .filter("alone")
    )
    return waits.join(blamed, on="l_orderkey").group_by("s_name").agg(numwait=pl.len()).sort("numwait", "s_name", descending=[True, False]).head(100)


def q22():
    chosen = t.customer.with_columns(cntrycode=c.c_phone.str.slice(0, 2)).filter(c.cntrycode.is_in(["13", "31", "23", "29", "30", "18", "17"]))
    return (
        chosen.filter(c.c_acctbal > c.c_acctbal.filter(c.c_acctbal > 0).mean())
        .join(t.orders, left_on="c_custkey", right_on="o_custkey", how="anti")
        .group_by("cntrycode")
        .agg(numcust=pl.len(), totacctbal=c.c_acctbal.sum())
        .sort("cntrycode")
    )


measure({f"q{n}": lambda n=n: globals()[f"q{n}"]().collect() for n in range(1, 23)}, digest_polars)
