// Start from files: drop them in, see how each was read, and get a forecast.

const DRAFT = "my-firm";
const UPLOAD_LIMIT = +document.body.dataset.uploadLimit;

/** It changes with any file, answer or figure. */
const intakeKey = () => desk.intake.number;

function upload(role, file) {
  if (!file) return;
  const send = async () => {
    if (file.size > UPLOAD_LIMIT)
      throw new Error(
        `this is past the workbench's limit of ${UPLOAD_LIMIT / 1e6} MB; the command chainsim init takes larger files`,
      );
    return fetchJson(addressOf(`/upload/${role}`, { name: file.name }), {
      method: "POST",
      body: file,
    });
  };
  changeDesk(send, `file ${role}`, () => forget(`keys ${role}`));
}

const questionOf = (role, { text, answers }, then) =>
  el(
    "div",
    { class: "question", role: "group", "aria-label": text },
    el("b", {}, sentence(text), " Which is right?"),
    answers.map((x) =>
      button(sentence(x.text), () =>
        act("answer", { role, keys: x.keys, adding: true }, `file ${role}`, then),
      ),
    ),
  );

function readingOf({ role, keys }, reading) {
  const key = `keys ${role}`;
  const given = {
    label: "Keys for reading it",
    text: keys,
    default: "",
    help: 'Your answers are kept here. You can also type keys such as: column = "Units", where = { Product = "A1" }',
  };
  const keysField = field(key, given, () =>
    act("answer", { role, keys: ui.typed[key], adding: false }, key, () => forget(key)),
  );
  return [
    reading?.question && questionOf(role, reading.question),
    problem(reading?.error),
    reading?.report && el("p", { class: "reading" }, reading.report),
    reading?.error
      ? keysField
      : folded(
          `${role} details`,
          "The first rows, and how to read it otherwise",
          reading?.rows?.length > 0 && table(`${role} as read`, reading.header, reading.rows),
          reading?.unused?.length > 0 && aside(`Not used: ${reading.unused.join("; ")}.`),
          keysField,
          reading && commands(reading.commands, false),
        ),
  ];
}

function dropZone(entry, readings) {
  const { role, title, about, name } = entry;
  return el(
    "div",
    {
      class: name ? "drop filled" : "drop",
      id: `drop-${role}`,
      ondragover: (event) => event.preventDefault(),
      ondrop: (event) => (event.preventDefault(), upload(role, event.dataTransfer.files[0])),
    },
    el(
      "div",
      { class: "row" },
      el("h3", {}, title),
      name && el("span", { class: "name" }, name),
      el(
        "label",
        { class: "choose" },
        name ? "Replace" : "Choose a file",
        el("input", {
          type: "file",
          accept: ".csv,.tsv,.txt,.xlsx,.xlsm",
          "aria-label": `${title}: choose a file`,
          onchange: (event) => upload(role, event.target.files[0]),
        }),
      ),
      name && button("Remove", () => act("remove", { role }), { "aria-label": `Remove ${name}` }),
    ),
    problem(errors.has(`file ${role}`) && sentence(errors.get(`file ${role}`))),
    name ? readingOf(entry, readings?.[role]) : aside(about),
  );
}

function factsPanel(drafting) {
  const { first, more } = desk.intake;
  const fault =
    drafting?.error &&
    blame(
      drafting.error,
      [...first, ...more].map((x) => x.key),
    );
  const typed = () =>
    Object.fromEntries([...first, ...more].map((x) => [x.key, textAt(`fact ${x.key}`, x)]));
  const draw = (x) =>
    field(
      `fact ${x.key}`,
      x,
      () => act("facts", { texts: typed() }),
      fault?.key === x.key && fault.text,
    );
  const submit = (event) => {
    event.preventDefault();
    act("facts", { texts: typed() }, "page", () => (forget("fact "), askForDraft()));
  };
  return panel(
    "facts",
    "2. What no file says",
    aside("Leave out what you do not know: it gets a stand-in, and the forecast says so."),
    el(
      "form",
      { onsubmit: submit },
      el("div", { class: "grid" }, first.map(draw)),
      el(
        "details",
        { "data-key": "more facts", open: more.some((x) => x.key === fault?.key) && "" },
        el("summary", {}, "Rent, tax, loans, terms and more"),
        el("div", { class: "grid" }, more.map(draw)),
      ),
      fault && !fault.key && problem(sentence(drafting.error)),
      el("button", { class: "primary" }, "Make the forecast"),
    ),
  );
}

function askForDraft() {
  ui.drafted = intakeKey();
  requests.delete("draft");
}

function draftPanel(job) {
  if (job.state === "done" && !job.found.question && !job.isOpened) {
    job.isOpened = true;
    act("open", { name: DRAFT }, "page", () => setTimeout(() => byId("draft")?.scrollIntoView()));
  }
  const draw = (found) =>
    found.question
      ? questionOf(found.role, found.question, askForDraft)
      : [
          warnings(found.warnings),
          found.to_fill_in.length > 0 && [
            el(
              "p",
              { class: "warning" },
              "These have only stand-ins. Give them above before you trust the forecast:",
            ),
            el(
              "ul",
              {},
              found.to_fill_in.map((x) => el("li", {}, x)),
            ),
          ],
          el(
            "p",
            {},
            "The draft is open, and its forecast is below. Check what was read and assumed against your books.",
          ),
          notes("draft notes", found.notes),
          button("Explore this firm", () => update(() => (ui.view = "explore")), {
            class: "primary",
          }),
          commands(found.commands, false),
        ];
  const isReady = job.found && !job.found.question && desk.open?.name === DRAFT;
  return [
    !job.error && panel("draft", "3. Your firm, as drafted", outcome(job, draw)),
    isReady && !job.error && figuresPanel(figuresWork()),
  ];
}

function filesView() {
  const { roles } = desk.intake;
  const hasFiles = roles.some((x) => x.name);
  const reading = hasFiles && work("readings", {}, desk.intake.read_from);
  const drafting = ui.drafted === intakeKey() ? work("draft", {}, ui.drafted) : null;
  return [
    panel(
      "uploads",
      "1. Your files",
      el(
        "p",
        { class: "muted" },
        "Drop in exports from your books, as CSV or xlsx. One list of invoices is enough to start. They stay on this computer. ",
        !hasFiles &&
          button("Try the sample files", () => act("samples", {}, "page", () => forget("fact "))),
      ),
      reading && outcome(reading, () => null),
      roles.map((x) => dropZone(x, reading && !reading.isStale && reading.found.readings)),
    ),
    factsPanel(drafting),
    drafting && draftPanel(drafting),
  ];
}
