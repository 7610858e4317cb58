/** The words that Spark reserves under some setting, or reads as something other than a name in some place. */
export const SPARK_KEYWORDS: ReadonlySet<string> = new Set(
  `all and anti any as authorization between both by call case cast check cluster collate collation column constraint create cross
  cube current current_date current_path current_time current_timestamp current_user distinct distribute div else end escape except
  execute exists false fetch filter for foreign from full grant group grouping grouping__id having identifier ilike in inner
  intersect interval into is join lateral leading left like limit minus natural not null offset on only or order outer over
  overlaps pivot primary qualify recursive references regexp right rlike rollup select semi session_user some sort sql stream table
  tablesample then time to trailing true union unique unknown unpivot user using values watermark when where window with`.split(
    /\s+/,
  ),
);
