// The form for the part of the scenario that is picked. The server says what fields it has.

const LISTS = {
  shocks: ["Shocks", "shock", "A shock is a blow that no one sees coming."],
  scheduled: ["Payroll, rent and other sums", "sum", "Known sums of cash, once or at an interval."],
  debts: ["Debts", "debt", "Sums owed with no goods behind them."],
};

function pickedPart() {
  const [table, name] = chosen().part ?? ["firms", shownFirm()];
  const exists =
    table === "links"
      ? name < desk.open.links.length
      : !name || desk.open.parties.some((x) => x.name === name);
  return exists ? (chosen().part ?? [table, name]) : [];
}

/** A firm's figures follow it. A link or an outsider leaves them where they are. */
const pickPart = (part) => choose({ part, ...(part[0] === "firms" && { firm: part[1] }) });

const keyOf = (address) => `${desk.open.name} ${JSON.stringify(address)}`;

function send(address, typed) {
  const key = keyOf(address);
  // What was typed stays in its field until the form that has it arrives.
  const sent = Object.entries(ui.typed).filter(([name]) => name.startsWith(key));
  act("edit", { address, typed }, key, () => accepted.push(...sent));
}

const accepted = [];

function dropAccepted() {
  for (const [key, text] of accepted.splice(0)) if (ui.typed[key] === text) delete ui.typed[key];
  sessionStorage.setItem(STORE, JSON.stringify(ui));
}

function valueField(entry) {
  const key = keyOf(entry.address);
  return field(key, entry, () => send(entry.address, textAt(key, entry)));
}

/** A table of keys, which is sent whole. Its `kind` decides which of them it has. */
function tableFields(group, isNew = false) {
  const key = keyOf(group.address);
  const keyFor = (x) => `${key} ${x.key}`;
  const text = (x) =>
    textAt(keyFor(x), x) || (isNew && x.key === "kind" ? x.default || x.choices[0] : "");
  const kind = group.fields.filter((x) => x.key === "kind").map(text)[0];
  const fields = group.fields
    .filter((x) => !x.kinds || x.kinds.includes(kind))
    .map((x) => ({
      ...x,
      choices: x["enum-by-kind"]?.[kind] ?? x.choices,
      help: x.about?.[kind] ?? x.help,
      default: x.key === "kind" ? x.default || x.text || x.choices[0] : x.default,
    }));
  const commit = () => send(group.address, Object.fromEntries(fields.map((x) => [x.key, text(x)])));
  const fault =
    errors.has(key) &&
    blame(
      errors.get(key),
      fields.map((x) => x.key),
    );
  const draw = (x) => field(keyFor(x), x, isNew ? null : commit, fault.key === x.key && fault.text);
  const isMinor = (x) => MINOR_KEYS.includes(x.key) && fault.key !== x.key;
  const minor = fields.filter(isMinor);
  return {
    commit,
    parts: [
      fields.filter((x) => !isMinor(x)).map(draw),
      minor.length > 0 && folded(`${key} minor`, "More", minor.map(draw)),
      fault && !fault.key && problem(sentence(fault.text)),
      fault &&
        !isNew &&
        el(
          "div",
          { class: "row" },
          button("Try again", commit),
          button("Put it back", () => update(() => forget(key))),
        ),
    ],
  };
}

const MINOR_KEYS = [
  ...[
    "group",
    "share",
    "pay_priority",
    "penalty_share",
    "growth",
    "observed",
    "persistence",
    "common",
  ],
  ...["pieces", "window", "cover", "steady_until"],
];

const tableField = (group) =>
  el(
    "fieldset",
    { "data-key": keyOf(group.address), class: group.is_changed && "changed" },
    el("legend", {}, group.label),
    group.help && el("p", { class: "help" }, group.help),
    tableFields(group).parts,
  );

const entryField = (entry) => (entry.fields ? tableField(entry) : valueField(entry));

function listForm(table, { rows, new: blank }) {
  const [, noun, about] = LISTS[table];
  const adding = tableFields(blank, true);
  const remove = (row) =>
    act("edit", { address: row.address, typed: null }, "page", () =>
      forget(`${desk.open.name} ["${table}"`),
    );
  return [
    aside(about),
    rows.map((row) =>
      folded(
        keyOf(row.address),
        row.label,
        tableFields(row).parts,
        button(`Remove this ${noun}`, () => remove(row)),
      ),
    ),
    el(
      "form",
      { id: "adding", onsubmit: (event) => (event.preventDefault(), adding.commit()) },
      el(
        "fieldset",
        {},
        el("legend", {}, `A new ${noun}`),
        adding.parts,
        el("button", { class: "primary" }, `Add the ${noun}`),
      ),
    ),
  ];
}

function partMenu(picked) {
  const { parties, links } = desk.open;
  const options = [
    ...["firm", "customer", "supplier"].flatMap((role) =>
      parties
        .filter((x) => x.role === role)
        .map((x) => [[TABLES[role], x.name], `${capitalised(role)}: ${x.name}`]),
    ),
    ...links.map((link, place) => [["links", place], `Link: ${linkName(link)}`]),
    ...Object.entries(LISTS).map(([table, [title]]) => [[table], title]),
    [[], "The whole scenario"],
  ];
  const texts = options.map(([address, text]) => [JSON.stringify(address), text]);
  return select("part", "Part", texts, JSON.stringify(picked), (x) => pickPart(JSON.parse(x)));
}

function editor() {
  const picked = pickedPart();
  const asked = lookUp("form", { address: picked });
  if (!asked.isStale) dropAccepted();
  const form = asked.found;
  const listed = form?.new?.address[0];
  return panel(
    "editor",
    "Change something",
    el(
      "div",
      { class: "row" },
      partMenu(picked),
      picked[0] !== "shocks" && button("Add a shock", () => pickPart(["shocks"])),
    ),
    problem(asked.error),
    form &&
      (listed
        ? listForm(listed, form)
        : [
            form.first.map(entryField),
            form.more.length > 0 && folded("more keys", "More settings", form.more.map(entryField)),
          ]),
  );
}
