// Lines and bands on the player's frame.

const DASHED = "6 4";
const pointsOf = (values) => values.map((value, place) => [place + 1, value]);
const pathOf = (frame, points) =>
  points
    .map(([x, y], at) => `${at ? "L" : "M"}${frame.x(x).toFixed(1)} ${frame.y(y).toFixed(1)}`)
    .join("");

const band = (frame, lower, upper, fill) =>
  svg("path", { d: `${pathOf(frame, [...lower, ...upper.toReversed()])}Z`, fill, opacity: 0.18 });

const curve = (frame, { points, colour, dash }) =>
  points.length === 1
    ? svg("circle", { cx: frame.x(points[0][0]), cy: frame.y(points[0][1]), r: 3, fill: colour })
    : stroked(pathOf(frame, points), colour, 2, {
        "stroke-dasharray": dash,
        "stroke-linejoin": "round",
      });

const legend = (entries) =>
  el(
    "ul",
    { class: "key" },
    entries.map(({ name, colour, dash, mark }) =>
      el(
        "li",
        {},
        svg(
          "svg",
          { width: 22, height: 12, "aria-hidden": "true" },
          mark ?? stroked("M0 6H22", colour, 2, { "stroke-dasharray": dash }),
        ),
        name,
      ),
    ),
  );

const patch = (fill) => svg("rect", { width: 22, height: 12, fill, opacity: 0.18 });

/** Each line has a `name`, a `colour` and `points`, and may have a `dash`, or `low` and `high`. */
function timeChart(key, title, { lines, periods, dates: days, height = 220, reach = [] }) {
  const draw = (width) => {
    useDates(days);
    const all = lines
      .flatMap((x) => [x.points, x.low ?? [], x.high ?? []])
      .map((x) => x.map(([, y]) => y));
    const ySpan = padded(extent([0], reach, ...all), 0.05);
    const frame = new Frame({
      width,
      height,
      xSpan: [0.5, periods + 0.5],
      ySpan,
      xLabel: timeLabel(),
      label: title,
    });
    frame.add(
      lines.map((x) => x.low && band(frame, x.low, x.high, x.colour)),
      lines.map((x) => curve(frame, x)),
    );
    return frame.element;
  };
  const bands = lines
    .filter((x) => x.low)
    .map((x) => ({ name: "9 futures in 10", mark: patch(x.colour) }));
  const entries = [...lines, ...bands];
  return el(
    "figure",
    { "data-key": key },
    el("h3", {}, title),
    entries.length > 1 && legend(entries),
    fitting(`${key} chart`, draw),
  );
}
