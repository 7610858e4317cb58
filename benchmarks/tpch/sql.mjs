import { connection, measureSql } from "../harness/duckdb.mjs";
import { settings } from "../harness/peer.mjs";

for (const [name, path] of Object.entries(settings.files)) await connection.run(`create view ${name} as from '${path}'`);

const net = "l_extendedprice * (1 - l_discount)";
const during = (column, from, to) => `${column} >= date '${from}' and ${column} < date '${to}'`;

await measureSql({
  q1: `select l_returnflag, l_linestatus, sum(l_quantity) as sum_qty, sum(l_extendedprice) as sum_base_price, sum(${net}) as sum_disc_price,
      sum(${net} * (1 + l_tax)) as sum_charge, avg(l_quantity) as avg_qty, avg(l_extendedprice) as avg_price, avg(l_discount) as avg_disc,
      count(*) as count_order
    from lineitem where l_shipdate <= date '1998-09-02' group by all order by l_returnflag, l_linestatus`,
  q2: `with offers as (
      from part join partsupp on p_partkey = ps_partkey join supplier on s_suppkey = ps_suppkey
      join nation on s_nationkey = n_nationkey join region on n_regionkey = r_regionkey
      where p_size = 15 and p_type like '%BRASS' and r_name = 'EUROPE')
    select s_acctbal, s_name, n_name, p_partkey, p_mfgr, s_address, s_phone, s_comment from offers
    qualify ps_supplycost = min(ps_supplycost) over (partition by p_partkey)
    order by s_acctbal desc, n_name, s_name, p_partkey limit 100`,
  q3: `select l_orderkey, sum(${net}) as revenue, o_orderdate, o_shippriority
    from customer join orders on c_custkey = o_custkey join lineitem on l_orderkey = o_orderkey
    where c_mktsegment = 'BUILDING' and o_orderdate < date '1995-03-15' and l_shipdate > date '1995-03-15'
    group by all order by revenue desc, o_orderdate limit 10`,
  q4: `select o_orderpriority, count(*) as order_count from orders
    where ${during("o_orderdate", "1993-07-01", "1993-10-01")}
      and exists (from lineitem where l_orderkey = o_orderkey and l_commitdate < l_receiptdate)
    group by all order by o_orderpriority`,
  q5: `select n_name, sum(${net}) as revenue
    from customer join orders on c_custkey = o_custkey join lineitem on l_orderkey = o_orderkey
    join supplier on l_suppkey = s_suppkey and c_nationkey = s_nationkey
    join nation on s_nationkey = n_nationkey join region on n_regionkey = r_regionkey
    where r_name = 'ASIA' and ${during("o_orderdate", "1994-01-01", "1995-01-01")} group by all order by revenue desc`,
  q6: `select sum(l_extendedprice * l_discount) as revenue from lineitem
    where ${during("l_shipdate", "1994-01-01", "1995-01-01")} and l_discount between 0.05 and 0.07 and l_quantity < 24`,
  q7: `select n1.n_name as supp_nation, n2.n_name as cust_nation, year(l_shipdate) as l_year, sum(${net}) as revenue
    from supplier join lineitem on s_suppkey = l_suppkey join orders on o_orderkey = l_orderkey join customer on c_custkey = o_custkey
    join nation n1 on s_nationkey = n1.n_nationkey join nation n2 on c_nationkey = n2.n_nationkey
    where (n1.n_name = 'FRANCE' and n2.n_name = 'GERMANY' or n1.n_name = 'GERMANY' and n2.n_name = 'FRANCE')
      and ${during("l_shipdate", "1995-01-01", "1997-01-01")}
    group by all order by supp_nation, cust_nation, l_year`,
  q8: `select year(o_orderdate) as o_year, sum(case when n2.n_name = 'BRAZIL' then ${net} else 0 end) / sum(${net}) as mkt_share
    from part join lineitem on p_partkey = l_partkey join supplier on s_suppkey = l_suppkey join orders on l_orderkey = o_orderkey
    join customer on o_custkey = c_custkey join nation n1 on c_nationkey = n1.n_nationkey join region on n1.n_regionkey = r_regionkey
    join nation n2 on s_nationkey = n2.n_nationkey
    where r_name = 'AMERICA' and ${during("o_orderdate", "1995-01-01", "1997-01-01")} and p_type = 'ECONOMY ANODIZED STEEL'
    group by all order by o_year`,
  q9: `select n_name, year(o_orderdate) as o_year, sum(${net} - ps_supplycost * l_quantity) as sum_profit
    from part join lineitem on p_partkey = l_partkey join supplier on s_suppkey = l_suppkey
    join partsupp on ps_suppkey = l_suppkey and ps_partkey = l_partkey join orders on o_orderkey = l_orderkey
    join nation on s_nationkey = n_nationkey
    where p_name like '%green%' group by all order by n_name, o_year desc`,
  q10: `select c_custkey, c_name, sum(${net}) as revenue, c_acctbal, n_name, c_address, c_phone, c_comment
    from customer join orders on c_custkey = o_custkey join lineitem on l_orderkey = o_orderkey join nation on c_nationkey = n_nationkey
    where ${during("o_orderdate", "1993-10-01", "1994-01-01")} and l_returnflag = 'R' group by all order by revenue desc limit 20`,
  q11: `with stock as (
      select ps_partkey, ps_supplycost * ps_availqty as value
      from partsupp join supplier on ps_suppkey = s_suppkey join nation on s_nationkey = n_nationkey where n_name = 'GERMANY')
    select ps_partkey, sum(value) as value from stock group by ps_partkey
    having sum(value) > (select sum(value) * 0.0001 from stock) order by value desc, ps_partkey`,
  q12: `select l_shipmode, count_if(o_orderpriority in ('1-URGENT', '2-HIGH')) as high_line_count,
      count_if(o_orderpriority not in ('1-URGENT', '2-HIGH')) as low_line_count
    from orders join lineitem on o_orderkey = l_orderkey
    where l_shipmode in ('MAIL', 'SHIP') and l_commitdate < l_receiptdate and l_shipdate < l_commitdate
      and ${during("l_receiptdate", "1994-01-01", "1995-01-01")}
    group by all order by l_shipmode`,
  q13: `select c_count, count(*) as custdist from (
      select c_custkey, count(o_orderkey) as c_count
      from customer left join orders on c_custkey = o_custkey and o_comment not like '%special%requests%' group by c_custkey)
    group by c_count order by custdist desc, c_count desc`,
  q14: `select 100 * sum(case when p_type like 'PROMO%' then ${net} else 0 end) / sum(${net}) as promo_revenue
    from lineitem join part on l_partkey = p_partkey where ${during("l_shipdate", "1995-09-01", "1995-10-01")}`,
  q15: `with revenue as materialized (
      select l_suppkey, sum(${net}) as total_revenue from lineitem where ${during("l_shipdate", "1996-01-01", "1996-04-01")} group by all)
    select s_suppkey, s_name, s_address, s_phone, total_revenue from supplier join revenue on s_suppkey = l_suppkey
    where total_revenue = (select max(total_revenue) from revenue) order by s_suppkey`,
  q16: `select p_brand, p_type, p_size, count(distinct ps_suppkey) as supplier_cnt from partsupp join part on p_partkey = ps_partkey
    where p_brand <> 'Brand#45' and p_type not like 'MEDIUM POLISHED%' and p_size in (49, 14, 23, 45, 19, 3, 36, 9)
      and ps_suppkey not in (select s_suppkey from supplier where s_comment like '%Customer%Complaints%')
    group by all order by supplier_cnt desc, p_brand, p_type, p_size`,
  q17: `select sum(l_extendedprice) / 7 as avg_yearly from lineitem join part on p_partkey = l_partkey
    where p_brand = 'Brand#23' and p_container = 'MED BOX'
      and l_quantity < (select 0.2 * avg(l_quantity) from lineitem where l_partkey = p_partkey)`,
  q18: `select c_name, c_custkey, o_orderkey, o_orderdate, o_totalprice, quantity
    from (select l_orderkey, sum(l_quantity) as quantity from lineitem group by all having quantity > 300)
    join orders on o_orderkey = l_orderkey join customer on c_custkey = o_custkey order by o_totalprice desc, o_orderdate limit 100`,
  q19: `select sum(${net}) as revenue from lineitem join part on p_partkey = l_partkey
    where l_shipmode in ('AIR', 'AIR REG') and l_shipinstruct = 'DELIVER IN PERSON' and (
      p_brand = 'Brand#12' and p_container in ('SM CASE', 'SM BOX', 'SM PACK', 'SM PKG') and l_quantity between 1 and 11 and p_size between 1 and 5
      or p_brand = 'Brand#23' and p_container in ('MED BAG', 'MED BOX', 'MED PKG', 'MED PACK') and l_quantity between 10 and 20 and p_size between 1 and 10
      or p_brand = 'Brand#34' and p_container in ('LG CASE', 'LG BOX', 'LG PACK', 'LG PKG') and l_quantity between 20 and 30 and p_size between 1 and 15)`,
  q20: `select s_suppkey, s_name, s_address from supplier join nation on s_nationkey = n_nationkey
    where n_name = 'CANADA' and s_suppkey in (
      select ps_suppkey from partsupp where ps_partkey in (select p_partkey from part where p_name like 'forest%')
        and ps_availqty > (select 0.5 * sum(l_quantity) from lineitem
          where l_partkey = ps_partkey and l_suppkey = ps_suppkey and ${during("l_shipdate", "1994-01-01", "1995-01-01")}))
    order by s_name`,
  q21: `select s_name, count(*) as numwait
    from supplier join lineitem l1 on s_suppkey = l1.l_suppkey join orders on o_orderkey = l1.l_orderkey join nation on s_nationkey = n_nationkey
    where o_orderstatus = 'F' and l1.l_receiptdate > l1.l_commitdate and n_name = 'SAUDI ARABIA'
      and exists (from lineitem l2 where l2.l_orderkey = l1.l_orderkey and l2.l_suppkey <> l1.l_suppkey)
      and not exists (from lineitem l3 where l3.l_orderkey = l1.l_orderkey and l3.l_suppkey <> l1.l_suppkey and l3.l_receiptdate > l3.l_commitdate)
    group by all order by numwait desc, s_name limit 100`,
  q22: `with chosen as (
      select c_custkey, c_acctbal, c_phone[1:2] as cntrycode from customer where cntrycode in ('13', '31', '23', '29', '30', '18', '17'))
    select cntrycode, count(*) as numcust, sum(c_acctbal) as totacctbal from chosen
    where c_acctbal > (select avg(c_acctbal) from chosen where c_acctbal > 0) and not exists (from orders where o_custkey = c_custkey)
    group by all order by cntrycode`,
});
