-- worst
with by_origin as (
  select
    origin,
    count(*) as flights,
    avg(delay) as meanDelay,
    avg(cast(delay > 15 as bigint)) as lateShare
  from read_parquet('node_modules/vega-datasets/data/flights-3m.parquet') as flights_3m
  group by origin
  having count(*) >= 1000
),
airports as (
  select iata, row_pos, name
  from (
    select
      iata,
      name,
      row_number() over () - 1 as row_pos
    from read_csv('node_modules/vega-datasets/data/airports.csv', auto_detect = false, header = true, delim = ',', quote = '"', escape = '"', nullstr = ['', 'NA'], "columns" = {'iata': 'varchar', 'name': 'varchar', 'city': 'varchar', 'state': 'varchar', 'country': 'varchar', 'latitude': 'double', 'longitude': 'double'})
  ) as airports
)
select by_origin.origin, airports.name, by_origin.flights, by_origin.meanDelay, by_origin.lateShare
from by_origin
inner join airports on by_origin.origin = airports.iata
order by meanDelay desc, origin, airports.row_pos
limit 10;

-- rankInState
with by_origin as (
  select
    origin,
    avg(delay) as meanDelay
  from read_parquet('node_modules/vega-datasets/data/flights-3m.parquet') as flights_3m
  group by origin
  having count(*) >= 1000
),
airports as (
  select iata, row_pos, state
  from (
    select
      iata,
      state,
      row_number() over () - 1 as row_pos
    from read_csv('node_modules/vega-datasets/data/airports.csv', auto_detect = false, header = true, delim = ',', quote = '"', escape = '"', nullstr = ['', 'NA'], "columns" = {'iata': 'varchar', 'name': 'varchar', 'city': 'varchar', 'state': 'varchar', 'country': 'varchar', 'latitude': 'double', 'longitude': 'double'})
  ) as airports
),
joined_top as materialized (
  select
    by_origin.origin,
    by_origin.meanDelay,
    airports.row_pos,
    airports.state,
    rank() over (partition by airports.state order by by_origin.meanDelay desc) as window_rank
  from by_origin
  inner join airports on by_origin.origin = airports.iata
  order by meanDelay desc, origin, row_pos
  limit 10
)
select
  origin,
  state,
  meanDelay,
  case when state is not null and meanDelay is not null then cast(window_rank as double) end as rank
from joined_top
order by meanDelay desc, origin, row_pos;

-- daily
with by_date as (
  select
    cast(date as date) as date,
    avg(delay) as meanDelay
  from read_parquet('node_modules/vega-datasets/data/flights-3m.parquet') as flights_3m
  group by cast(flights_3m.date as date)
)
select
  date,
  meanDelay,
  case when count(meanDelay) over w >= 7 then avg(meanDelay) over w end as weekly
from by_date
window w as (order by date rows between 6 preceding and current row)
order by date;
