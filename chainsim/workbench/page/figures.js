// A firm's headline figures and its cash forecast, beside the base's.

const USUAL_FUTURES = 1000;
const MOST_ROWS = 60;

/** By default the firm nearest the customers, where most trouble starts. */
const shownFirm = () => (firmNames().includes(chosen().firm) ? chosen().firm : firmNames().at(-1));

const figuresWork = () =>
  work("figures", { firm: shownFirm(), replications: chosen().futures ?? USUAL_FUTURES });

const figureCard = (x) =>
  card(
    x.measure,
    x.label,
    x.value,
    x.interval && el("p", { class: "interval" }, x.interval),
    x.base !== null &&
      el(
        "p",
        { class: "beside" },
        "Base ",
        el("b", { class: "base" }, x.base),
        el("br"),
        "Change ",
        el("b", { class: "change" }, x.change),
      ),
    x.base !== null && x.change_interval && el("p", { class: "interval" }, x.change_interval),
    el("p", { class: "help" }, x.meaning),
  );

function forecastChart(
  { lines, limit, dates: days, lowest, sample, pays_first: paysFirst },
  count,
) {
  const [now, base] = [lines.at(-1), lines.length > 1 && lines[0]];
  const periods = Math.max(...lines.map((x) => x.mean.length));
  const isSpread = now.low.some((x, at) => x < now.high[at]);
  const drawn = [
    base && { name: "Base, mean", colour: COLOUR.ink, dash: DASHED, points: pointsOf(base.mean) },
    {
      name: base ? "Changed, mean" : "Mean",
      colour: COLOUR.money,
      points: pointsOf(now.mean),
      ...(isSpread && { low: pointsOf(now.low), high: pointsOf(now.high) }),
    },
    // A limit that is never near would only squash the lines.
    limit > 0 &&
      Math.min(...now.low) < -limit / 4 && {
        name: "The credit line's limit",
        colour: COLOUR.overdue,
        dash: "2 3",
        points: [
          [0.5, -limit],
          [periods + 0.5, -limit],
        ],
      },
  ].filter(Boolean);
  const stride = Math.max(days?.stride ?? 1, Math.ceil(periods / MOST_ROWS));
  const rows = range(now.mean.length)
    .filter((at) => (at + 1) % stride === 0)
    .map((at) => [
      days?.days[at] ?? whole(at + 1),
      ...[now.mean, now.low, now.high, ...(base ? [base.mean] : [])].map((x) => sized(x[at])),
    ]);
  return [
    timeChart("forecast", "Cash forecast: net cash", {
      lines: drawn,
      periods,
      dates: days,
      height: 250,
    }),
    el(
      "p",
      { id: "lowest" },
      `The mean is lowest ${days ? "on" : "in period"} ${lowest.when}, at ${lowest.mean}.`,
      lowest.low !== lowest.mean &&
        ` In one future in twenty, net cash is then below ${lowest.low}.`,
    ),
    aside(
      isSpread && sample < count && `The chart rests on the first ${futures(sample)}. `,
      isSpread &&
        "Futures reach their lows at different times, so the lowest net cash above can be deeper than this line's. ",
      paysFirst &&
        "Bills are paid before a period's receipts come in, and net cash is read after them. So a firm can pay late and still close above zero.",
    ),
    folded(
      "forecast table",
      "The forecast as a table",
      table(
        "Net cash by period",
        [
          days ? "Date" : "Period",
          "Mean",
          "5% are below",
          "5% are above",
          ...(base ? ["Base, mean"] : []),
        ],
        rows,
      ),
    ),
  ];
}

/** To four digits, or to the whole unit. */
const sized = (value) =>
  value === undefined
    ? "-"
    : value.toLocaleString("en", {
        signDisplay: "negative",
        ...(Math.abs(value) < 1000 ? { maximumFractionDigits: 2 } : { maximumFractionDigits: 0 }),
      });

function everyFirm(firms) {
  const figures = new Map(Object.entries(firms));
  const names = firmNames().filter((x) => figures.has(x));
  if (names.length < 2) return null;
  const isMany = names.length > 12;
  if (isMany) names.sort((x, y) => figures.get(y)[0].mean - figures.get(x)[0].mean);
  const shown = names.slice(0, 12);
  const cell = (x) =>
    x.base === null || x.base === x.value
      ? x.value
      : [el("span", { class: "muted" }, `${x.base} → `), x.value];
  const rows = shown.map((name) => [
    button(name, () => pickPart(["firms", name]), { class: "plain" }),
    ...figures.get(name).map(cell),
  ]);
  return [
    el(
      "h3",
      {},
      isMany
        ? `The 12 likeliest to default, of ${whole(names.length)} firms`
        : "Every firm, along the chain",
    ),
    table(
      "Every firm",
      ["Firm", ...figures.get(names[0]).map((x) => x.label)],
      rows,
      (at) => shown[at] === shownFirm(),
    ),
  ];
}

function figuresPanel(job) {
  const firms = firmNames();
  return panel(
    "figures",
    `How ${job.found?.firm ?? shownFirm()} fares`,
    el(
      "div",
      { class: "row" },
      firms.length > 1 &&
        select(
          "firm",
          "Firm",
          firms.map((x) => [x, x]),
          shownFirm(),
          (firm) => choose({ firm }),
        ),
      futuresSelect("futures", USUAL_FUTURES),
    ),
    outcome(job, (found) => [
      warnings(found.warnings),
      el(
        "p",
        { class: "muted", id: "sample" },
        `Means over ${futures(found.replications)}${job.state === "running" && !job.isStale ? " so far" : ""}. `,
        "A future is one run, on its own random draws. The range under a mean is its 95% interval: more futures narrow it.",
      ),
      el("div", { class: "cards" }, found.figures.map(figureCard)),
      forecastChart(found.forecast, found.replications),
      everyFirm(found.firms),
      notes("run notes", found.notes),
      commands(found.commands),
    ]),
  );
}
