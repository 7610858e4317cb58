/** A backend that hands back what it was asked to draw. */
export const backend = { plot: (request): any => request };

/** Text that means something to HTML, Plotly or Vega. */
export const MARKUP = [
  '</script><script>window.ran = "yes"</script>',
  "<b>bold</b> &amp; <a href='#x'>link</a>",
  "%{y} $a$",
  "a.b[0] \\ \"q' \\",
  "__proto__",
  "constructor",
];
