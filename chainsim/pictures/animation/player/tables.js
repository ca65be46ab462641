// The tables in the details.

const MOST_LISTED = 12;

function tableRow([label, ...cells], attributes = {}) {
  return html(
    "tr",
    attributes,
    html("th", { scope: "row" }, label),
    cells.map((x) => html("td", {}, x)),
  );
}

function titledTable(id, title, head, rows) {
  const columns =
    head &&
    html(
      "thead",
      {},
      html(
        "tr",
        {},
        head.map((x) => html("th", { scope: "col" }, x)),
      ),
    );
  return [html("h3", {}, title), html("table", { id }, columns, html("tbody", {}, rows))];
}

const figureRow = (name, label, value, look) =>
  tableRow([label, amount(value)], { "data-row": name, class: look });

const small = (text) => html("p", { class: "small" }, text);

/** The oldest open items, and the rest in one row. */
function itemsTable(id, title, whom, items, run, app) {
  if (!items.length) return [html("h3", {}, title), small("None.")];
  const row = (item) => {
    const memo = run.detail.memos[item.memo];
    const note = memo === "goods" || memo === "opening" ? "" : ` (${memo})`;
    const party = item.party === NOBODY ? memo : run.name(item.party) + note;
    const day = (period) => html("span", { class: dates ? "day" : undefined }, when(period));
    const days = [item.raised ? day(item.raised) : "start", [item.age > 0 && "late, ", day(item.due)]];
    return tableRow([party, ...days, amount(item.left)], {
      class: item.age > 0 ? "late" : undefined,
    });
  };
  const isFolded = items.length > MOST_LISTED + 1 && !app.unfolded.has(id);
  const rows = (isFolded ? items.slice(0, MOST_LISTED) : items).map(row);
  if (isFolded) {
    const rest = items.slice(MOST_LISTED);
    const more = link(`${id}-more`, `${whole(rest.length)} more`, () => app.unfold(id));
    rows.push(tableRow([more, "", "", amount(sum(rest.map((item) => item.left)))]));
  }
  return titledTable(id, title, [whom, "Raised", "Due", "Open"], rows);
}
