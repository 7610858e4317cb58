import * as pt from "pintail";

declare module "pintail" {
  // @ts-expect-error: the compiler cannot prove the declared covariance here either
  interface DataFrame<S, I> {
    firstRow(): DataFrame<S, I>;
  }
}

pt.DataFrame.prototype.firstRow = function () {
  return this.head(1);
};

// A user's method is on every frame, also on one that a built-in method returns, and keeps the columns' types.
const first = new pt.DataFrame({ a: [1] }).sortValues("a").firstRow();
first.col("a") satisfies pt.Series<number>;
// @ts-expect-error: there is no such column
first.col("b");
