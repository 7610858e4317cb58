import { execFileSync } from "node:child_process";
import { existsSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { DATA, generated } from "../harness/data.mjs";
import { benchmarkPython, node, python } from "../harness/processes.mjs";

// Amounts are stored as doubles, so that every peer does the same arithmetic.
const AMOUNTS = {
  customer: ["c_acctbal"],
  lineitem: ["l_quantity", "l_extendedprice", "l_discount", "l_tax"],
  nation: [],
  orders: ["o_totalprice"],
  part: ["p_retailprice"],
  partsupp: ["ps_supplycost"],
  region: [],
  supplier: ["s_acctbal"],
};

async function prepare() {
  const raw = join(DATA, "tpch-raw");
  if (!existsSync(join(DATA, "tpch-supplier.parquet"))) {
    execFileSync(join(dirname(benchmarkPython()), "tpchgen-cli"), ["parquet", "--scale-factor", "1", "--output-dir", raw], {
      stdio: "inherit",
    });
  }
  const files = {};
  for (const [table, amounts] of Object.entries(AMOUNTS)) {
    const casts = amounts.length ? `replace (${amounts.map((name) => `${name}::double as ${name}`)})` : "";
    files[table] = await generated(`tpch-${table}.parquet`, `select * ${casts} from '${raw}/${table}.parquet'`);
  }
  rmSync(raw, { recursive: true, force: true });
  return { files, ordered: true };
}

export default [
  {
    name: "tpch",
    title: "the 22 TPC-H queries at scale factor 1, from Parquet, in each query's order",
    prepare,
    peers: { pintail: node("tpch/pintail.mjs"), sql: node("tpch/sql.mjs"), polars: python("tpch/with_polars.py") },
  },
];
