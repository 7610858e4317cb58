import * as pt from "pintail";
import { settings } from "../harness/peer.mjs";
import { measureFrames } from "../harness/pintail.mjs";

const opened = await Promise.all(Object.entries(settings.files).map(async ([name, path]) => [name, await pt.readParquet(path)]));
const { customer, lineitem, nation, orders, part, partsupp, region, supplier } = Object.fromEntries(opened);

const net = (d) => d.col("l_extendedprice").mul(d.col("l_discount").rsub(1));
const during = (column, from, to) => (d) => d.col(column).between(from, to, { inclusive: "left" });
const is = (column, value) => (d) => d.col(column).eq(value);
const on = (leftOn, rightOn, how = "inner") => ({ leftOn, rightOn, how });
const by = (frame, keys) => frame.groupby(keys, { asIndex: false });
const sum = (column) => ({ column, aggfunc: "sum" });
const mean = (column) => ({ column, aggfunc: "mean" });
const size = (column) => ({ column, aggfunc: "size" });
const nationsOf = (name) => nation.merge(region.filter(is("r_name", name)), on("n_regionkey", "r_regionkey"));
const suppliersIn = (nations) => supplier.merge(nations, on("s_nationkey", "n_nationkey"));
const single = (name, scalar) =>
  pt
    .range(1)
    .assign({ [name]: scalar })
    .select([name]);

await measureFrames({
  q1: () =>
    by(
      lineitem
        .filter((d) => d.col("l_shipdate").le("1998-09-02"))
        .assign({ net, charge: (d) => d.col("net").mul(d.col("l_tax").add(1)) }),
      ["l_returnflag", "l_linestatus"],
    ).agg({
      sum_qty: sum("l_quantity"),
      sum_base_price: sum("l_extendedprice"),
      sum_disc_price: sum("net"),
      sum_charge: sum("charge"),
      avg_qty: mean("l_quantity"),
      avg_price: mean("l_extendedprice"),
      avg_disc: mean("l_discount"),
      count_order: size("l_orderkey"),
    }),
  q2: () =>
    part
      .filter((d) => d.col("p_size").eq(15).and(d.col("p_type").str.endswith("BRASS")))
      .merge(partsupp, on("p_partkey", "ps_partkey"))
      .merge(suppliersIn(nationsOf("EUROPE")), on("ps_suppkey", "s_suppkey"))
      .filter((d) => d.col("ps_supplycost").eq(d.groupby("p_partkey").col("ps_supplycost").transform("min")))
      .select(["s_acctbal", "s_name", "n_name", "p_partkey", "p_mfgr", "s_address", "s_phone", "s_comment"])
      .sortValues(["s_acctbal", "n_name", "s_name", "p_partkey"], { ascending: [false, true, true, true] })
      .head(100)
      .resetIndex({ drop: true }),
  q3: () =>
    by(
      customer
        .filter(is("c_mktsegment", "BUILDING"))
        .merge(
          orders.filter((d) => d.col("o_orderdate").lt("1995-03-15")),
          on("c_custkey", "o_custkey"),
        )
        .merge(
          lineitem.filter((d) => d.col("l_shipdate").gt("1995-03-15")),
          on("o_orderkey", "l_orderkey"),
        )
        .assign({ revenue: net }),
      ["l_orderkey", "o_orderdate", "o_shippriority"],
    )
      .agg({ revenue: "sum" })
      .sortValues(["revenue", "o_orderdate"], { ascending: [false, true] })
      .head(10)
      .resetIndex({ drop: true }),
  q4: () => {
    const late = lineitem.filter((d) => d.col("l_commitdate").lt(d.col("l_receiptdate")));
    const chosen = orders
      .filter(during("o_orderdate", "1993-07-01", "1993-10-01"))
      .filter((d) => d.col("o_orderkey").isin(late.col("l_orderkey")));
    return by(chosen, "o_orderpriority").agg({ order_count: size("o_orderkey") });
  },
  q5: () =>
    customer
      .merge(orders.filter(during("o_orderdate", "1994-01-01", "1995-01-01")), on("c_custkey", "o_custkey"))
      .merge(lineitem, on("o_orderkey", "l_orderkey"))
      .merge(suppliersIn(nationsOf("ASIA")), on(["l_suppkey", "c_nationkey"], ["s_suppkey", "s_nationkey"]))
      .assign({ revenue: net })
      .groupby("n_name")
      .agg({ revenue: "sum" })
      .sortValues("revenue", { ascending: false }),
  q6: () => {
    const chosen = lineitem
      .filter(during("l_shipdate", "1994-01-01", "1995-01-01"))
      .filter((d) => d.col("l_discount").between(0.05, 0.07).and(d.col("l_quantity").lt(24)));
    return single("revenue", chosen.col("l_extendedprice").mul(chosen.col("l_discount")).sum());
  },
  q7: () => {
    const pair = (name) =>
      nation.filter((d) => d.col("n_name").isin(["FRANCE", "GERMANY"])).rename({ columns: { n_name: name } });
    const trade = suppliersIn(pair("supp_nation"))
      .merge(lineitem.filter(during("l_shipdate", "1995-01-01", "1997-01-01")), on("s_suppkey", "l_suppkey"))
      .merge(orders, on("l_orderkey", "o_orderkey"))
      .merge(customer.merge(pair("cust_nation"), on("c_nationkey", "n_nationkey")), on("o_custkey", "c_custkey"))
      .filter((d) => d.col("supp_nation").ne(d.col("cust_nation")))
      .assign({ l_year: (d) => d.col("l_shipdate").dt.year, revenue: net });
    return by(trade, ["supp_nation", "cust_nation", "l_year"]).agg({ revenue: "sum" });
  },
  q8: () => {
    const americans = customer.merge(nationsOf("AMERICA"), on("c_nationkey", "n_nationkey")).select(["c_custkey"]);
    const sales = part
      .filter(is("p_type", "ECONOMY ANODIZED STEEL"))
      .merge(lineitem, on("p_partkey", "l_partkey"))
      .merge(orders.filter(during("o_orderdate", "1995-01-01", "1997-01-01")), on("l_orderkey", "o_orderkey"))
      .merge(americans, on("o_custkey", "c_custkey"))
      .merge(suppliersIn(nation), on("l_suppkey", "s_suppkey"))
      .assign({
        o_year: (d) => d.col("o_orderdate").dt.year,
        net,
        brazil: (d) => d.col("net").where(d.col("n_name").eq("BRAZIL"), 0),
      });
    return by(sales, "o_year").agg({ mkt_share: (g) => g.col("brazil").sum().div(g.col("net").sum()) });
  },
  q9: () =>
    part
      .filter((d) => d.col("p_name").str.contains("green", { regex: false }))
      .merge(lineitem, on("p_partkey", "l_partkey"))
      .merge(partsupp, on(["l_partkey", "l_suppkey"], ["ps_partkey", "ps_suppkey"]))
      .merge(orders, on("l_orderkey", "o_orderkey"))
      .merge(suppliersIn(nation), on("l_suppkey", "s_suppkey"))
      .assign({
        o_year: (d) => d.col("o_orderdate").dt.year,
        sum_profit: (d) => net(d).sub(d.col("ps_supplycost").mul(d.col("l_quantity"))),
      })
      .groupby(["n_name", "o_year"])
      .agg({ sum_profit: "sum" })
      .sortIndex({ ascending: [true, false] }),
  q10: () =>
    customer
      .merge(orders.filter(during("o_orderdate", "1993-10-01", "1994-01-01")), on("c_custkey", "o_custkey"))
      .merge(lineitem.filter(is("l_returnflag", "R")), on("o_orderkey", "l_orderkey"))
      .merge(nation, on("c_nationkey", "n_nationkey"))
      .assign({ revenue: net })
      .groupby(["c_custkey", "c_name", "c_acctbal", "c_phone", "n_name", "c_address", "c_comment"])
      .agg({ revenue: "sum" })
      .nlargest(20, "revenue")
      .resetIndex(),
  q11: () =>
    partsupp
      .merge(suppliersIn(nation.filter(is("n_name", "GERMANY"))), on("ps_suppkey", "s_suppkey"))
      .assign({ value: (d) => d.col("ps_supplycost").mul(d.col("ps_availqty")) })
      .groupby("ps_partkey")
      .agg({ value: "sum" })
      .filter((d) => d.col("value").gt(d.col("value").sum().mul(0.0001)))
      .sortValues("value", { ascending: false }),
  q12: () => {
    const late = lineitem
      .filter((d) => d.col("l_shipmode").isin(["MAIL", "SHIP"]))
      .filter((d) =>
        d
          .col("l_commitdate")
          .lt(d.col("l_receiptdate"))
          .and(d.col("l_shipdate").lt(d.col("l_commitdate"))),
      )
      .filter(during("l_receiptdate", "1994-01-01", "1995-01-01"));
    const marked = orders
      .merge(late, on("o_orderkey", "l_orderkey"))
      .assign({ high: (d) => d.col("o_orderpriority").isin(["1-URGENT", "2-HIGH"]), low: (d) => d.col("high").not() });
    return by(marked, "l_shipmode").agg({ high_line_count: sum("high"), low_line_count: sum("low") });
  },
  q13: () =>
    customer
      .merge(
        orders.filter((d) => d.col("o_comment").str.contains("special.*requests").not()),
        on("c_custkey", "o_custkey", "left"),
      )
      .groupby("c_custkey")
      .agg({ c_count: { column: "o_orderkey", aggfunc: "count" } })
      .pipe(by, "c_count")
      .agg({ custdist: size("c_count") })
      .sortValues(["custdist", "c_count"], { ascending: false }),
  q14: () => {
    const sales = lineitem.filter(during("l_shipdate", "1995-09-01", "1995-10-01")).merge(part, on("l_partkey", "p_partkey"));
    return single(
      "promo_revenue",
      net(sales).where(sales.col("p_type").str.startswith("PROMO"), 0).sum().mul(100).div(net(sales).sum()),
    );
  },
  q15: () => {
    const best = by(lineitem.filter(during("l_shipdate", "1996-01-01", "1996-04-01")).assign({ total_revenue: net }), "l_suppkey")
      .agg({ total_revenue: "sum" })
      .filter((d) => d.col("total_revenue").eq(d.col("total_revenue").max()));
    return supplier
      .merge(best, on("s_suppkey", "l_suppkey"))
      .select(["s_suppkey", "s_name", "s_address", "s_phone", "total_revenue"]);
  },
  q16: () => {
    const complaints = supplier.filter((d) => d.col("s_comment").str.contains("Customer.*Complaints")).col("s_suppkey");
    const parts = part
      .filter((d) => d.col("p_brand").ne("Brand#45").and(d.col("p_type").str.startswith("MEDIUM POLISHED").not()))
      .filter((d) => d.col("p_size").isin([49, 14, 23, 45, 19, 3, 36, 9]));
    return partsupp
      .filter((d) => d.col("ps_suppkey").isin(complaints).not())
      .merge(parts, on("ps_partkey", "p_partkey"))
      .groupby(["p_brand", "p_type", "p_size"])
      .agg({ supplier_cnt: { column: "ps_suppkey", aggfunc: "nunique" } })
      .sortValues("supplier_cnt", { ascending: false });
  },
  q17: () => {
    const small = part
      .filter((d) => d.col("p_brand").eq("Brand#23").and(d.col("p_container").eq("MED BOX")))
      .merge(lineitem, on("p_partkey", "l_partkey"))
      .filter((d) => d.col("l_quantity").lt(d.groupby("p_partkey").col("l_quantity").transform("mean").mul(0.2)));
    return single("avg_yearly", small.col("l_extendedprice").sum().div(7));
  },
  q18: () =>
    by(lineitem, "l_orderkey")
      .agg({ quantity: sum("l_quantity") })
      .filter((d) => d.col("quantity").gt(300))
      .merge(orders, on("l_orderkey", "o_orderkey"))
      .merge(customer, on("o_custkey", "c_custkey"))
      .select(["c_name", "c_custkey", "o_orderkey", "o_orderdate", "o_totalprice", "quantity"])
      .sortValues(["o_totalprice", "o_orderdate"], { ascending: [false, true] })
      .head(100)
      .resetIndex({ drop: true }),
  q19: () => {
    const offer = (d, brand, containers, least, largest) =>
      d
        .col("p_brand")
        .eq(brand)
        .and(d.col("p_container").isin(containers))
        .and(d.col("l_quantity").between(least, least + 10))
        .and(d.col("p_size").between(1, largest));
    const sales = lineitem
      .filter((d) => d.col("l_shipmode").isin(["AIR", "AIR REG"]).and(d.col("l_shipinstruct").eq("DELIVER IN PERSON")))
      .merge(part, on("l_partkey", "p_partkey"))
      .filter((d) =>
        offer(d, "Brand#12", ["SM CASE", "SM BOX", "SM PACK", "SM PKG"], 1, 5)
          .or(offer(d, "Brand#23", ["MED BAG", "MED BOX", "MED PKG", "MED PACK"], 10, 10))
          .or(offer(d, "Brand#34", ["LG CASE", "LG BOX", "LG PACK", "LG PKG"], 20, 15)),
      );
    return single("revenue", net(sales).sum());
  },
  q20: () => {
    const forest = part.filter((d) => d.col("p_name").str.startswith("forest")).col("p_partkey");
    const shipped = lineitem
      .filter(during("l_shipdate", "1994-01-01", "1995-01-01"))
      .filter((d) => d.col("l_partkey").isin(forest));
    const overstocked = by(shipped, ["l_partkey", "l_suppkey"])
      .agg({ l_quantity: "sum" })
      .merge(partsupp, on(["l_partkey", "l_suppkey"], ["ps_partkey", "ps_suppkey"]))
      .filter((d) => d.col("ps_availqty").gt(d.col("l_quantity").mul(0.5)));
    return suppliersIn(nation.filter(is("n_name", "CANADA")))
      .filter((d) => d.col("s_suppkey").isin(overstocked.col("ps_suppkey")))
      .select(["s_suppkey", "s_name", "s_address"])
      .sortValues("s_name", { ignoreIndex: true });
  },
  q21: () => {
    const isLate = (d) => d.col("l_receiptdate").gt(d.col("l_commitdate"));
    const waits = suppliersIn(nation.filter(is("n_name", "SAUDI ARABIA")))
      .merge(lineitem.filter(isLate), on("s_suppkey", "l_suppkey"))
      .merge(orders.filter(is("o_orderstatus", "F")), on("l_orderkey", "o_orderkey"));
    const several = (suppliers) => suppliers.min().lt(suppliers.max());
    const blamed = lineitem
      .filter((d) => d.col("l_orderkey").isin(waits.col("l_orderkey")))
      .assign({ late: (d) => d.col("l_suppkey").where(isLate(d)) })
      .pipe(by, "l_orderkey")
      .agg({ alone: (g) => several(g.col("l_suppkey")).and(several(g.col("late")).not()) })
      .filter((d) => d.col("alone"));
    return waits
      .merge(blamed, { on: "l_orderkey" })
      .groupby("s_name")
      .agg({ numwait: size("s_name") })
      .nlargest(100, "numwait");
  },
  q22: () =>
    customer
      .assign({ cntrycode: (d) => d.col("c_phone").str.slice(0, 2) })
      .filter((d) => d.col("cntrycode").isin(["13", "31", "23", "29", "30", "18", "17"]))
      .filter((d) => d.col("c_acctbal").gt(d.filter(d.col("c_acctbal").gt(0)).col("c_acctbal").mean()))
      .filter((d) => d.col("c_custkey").isin(orders.col("o_custkey")).not())
      .pipe(by, "cntrycode")
      .agg({ numcust: size("c_custkey"), totacctbal: sum("c_acctbal") }),
});
