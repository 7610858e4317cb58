with rows as (
  select
    id,
    g,
    case when regexp_matches(code, '^\s*(?:[+-]?[0-9]+(_[0-9]+)*)\s*$') then try_cast(code as integer) end as code,
    code is not null as code_2,
    id is not null as id_2,
    not coalesce(nullif(x, 'nan') <= cast(id as double), false) as x,
    case when g is not null then case when g in (0, 1, 2) then g end end as g_2,
    case when g is not null then case when not coalesce(g in (0, 1, 2), false) then cast(1 as bigint) end end as g_3,
    case when nullif(x, 'nan') is not null then nullif(x, 'nan') end as x_2,
    case when nullif(x, 'nan') is not null and nullif(x, 'nan') > 1 then nullif(x, 'nan') end as x_3,
    id is not null or g is not null or nullif(x, 'nan') is not null as id_3,
    case when id is null then cast(1 as bigint) end as id_4,
    case when not coalesce(id >= 0, false) and id is not null then cast(1 as bigint) end as id_5,
    case when id in (-1) and id is not null then cast(1 as bigint) end as id_6,
    case when g is null then cast(1 as bigint) end as g_4,
    case when not coalesce(g in (0, 1, 2), false) and g is not null then cast(1 as bigint) end as g_5,
    case when nullif(x, 'nan') is null then cast(1 as bigint) end as x_4,
    case when not (coalesce(nullif(x, 'nan') >= 0, false) and coalesce(nullif(x, 'nan') <= 9, false)) and nullif(x, 'nan') is not null then cast(1 as bigint) end as x_5,
    case when nullif(x, 'nan') is not null then cast(1 as bigint) end as x_6,
    max(id) over (rows between unbounded preceding and current row) as max_id
  from read_parquet('rows.parquet') as rows
),
rows_2 as (
  select
    id,
    g,
    id_2,
    g_2,
    g_3,
    x_2 as x,
    x_3 as x_2,
    id_4 as id_3,
    id_5 as id_4,
    id_6 as id_5,
    g_4,
    g_5,
    x_4 as x_3,
    x_5 as x_4,
    x_6 as x_5,
    case when code_2 and code is null then cast(1 as bigint) end as code,
    case when not (code_2 and code is null) and case when code is null and not (code_2 and code is null) then 0 else code end is null then cast(1 as bigint) end as code_2,
    case when not coalesce(case when code is null and not (code_2 and code is null) then 0 else code end < 1000, false) and case when code is null and not (code_2 and code is null) then 0 else code end is not null then cast(1 as bigint) end as code_3,
    case when x and (id_3 or case when code is null and not (code_2 and code is null) then 0 else code end is not null) then cast(1 as bigint) end as x_6,
    lag(max_id, 1) over () as lag_id
  from rows
),
rows_totals as (
  select
    count(distinct g_2) as count_distinct_g,
    count(g_3) as count_g,
    avg(x) as mean_x,
    covar_samp(x_2, x_2) as float_var_samp_x,
    max(x) as max_x,
    sum(g) as sum_g,
    count(*) as count_rows,
    count(id_3) as count_id,
    count(id_4) as count_id_2,
    count(id_5) as count_id_3,
    count(case when not coalesce(id_2 and (lag_id is null or id > lag_id), false) and id_2 then cast(1 as bigint) end) as count_id_4,
    count(g_4) as count_g_2,
    count(g_5) as count_g_3,
    count(x_3) as count_x,
    count(x_4) as count_x_2,
    count(x_5) as count_x_3,
    count(code) as count_code,
    count(code_2) as count_code_2,
    count(code_3) as count_code_3,
    count(x_6) as count_x_4
  from rows_2
),
by_g_x as (
  select count(*) as copies
  from read_parquet('rows.parquet') as rows
  group by g, nullif(x, 'nan')
  having count(*) > 1
),
by_g_x_totals as (
  select sum(copies) as sum_copies
  from by_g_x
)
select
  count_rows as rows,
  count_id as "id: notNullable",
  count_id_2 as "id: ge(0)",
  count_id_3 as "id: notin([-1])",
  count_id_4 as "id: isMonotonic({ strict: true })",
  count_g_2 as "g: notNullable",
  count_g_3 as "g: isin([0, 1, 2])",
  case when not (count_g = 0 and count_distinct_g = 3) then cast(1 as bigint) else cast(0 as bigint) end as "g: uniqueValuesEq([0, 1, 2])",
  count_x as "x: notNullable",
  count_x_2 as "x: inRange(0, 9)",
  count_x_3 as "x: inRange(0, 9), tested",
  case when not (coalesce(nullif(mean_x, 'nan') >= 4, false) and coalesce(nullif(mean_x, 'nan') <= 6, false)) then cast(1 as bigint) else cast(0 as bigint) end as "x: (s) => s.mean().between(4, 6)",
  case when not coalesce(sqrt(nullif(float_var_samp_x, 'nan')) < max_x, false) then cast(1 as bigint) else cast(0 as bigint) end as "x: (s) => s.loc(s.gt(1)).std().lt(s.max())",
  count_code as "code: coerce(""int32"")",
  count_code_2 as "code: notNullable",
  count_code_3 as "code: lt(1000)",
  (select cast(coalesce(sum_copies, 0) as bigint) as sum_copies from by_g_x_totals) as "unique(""g"", ""x"")",
  count_x_4 as "(d) => d.col(""x"").le(d.col(""id""))",
  case when cast(coalesce(sum_g, 0) as bigint) <= 0 then cast(1 as bigint) else cast(0 as bigint) end as "(d) => d.col(""g"").sum().gt(0)"
from rows_totals
