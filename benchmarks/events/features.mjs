/** The frame with five columns more, each computed from the earlier values of `label` that share a row's `key`. */
export function withFeatures(frame, key, label) {
  const values = frame.groupby(key).col(label);
  return frame.assign({
    previous: values.shift(),
    change: values.diff(),
    total: values.cumsum(),
    recent: values.rolling(20).mean().droplevel(0),
    smooth: values.ewm({ span: 20 }).mean().droplevel(0),
  });
}
