// The panel at the side: the story of the run, or the details of what was clicked.

const TABS = [
  ["books", "Books", booksOf],
  ["order", "Order", reasonForOrder],
  ["limits", "Limits", reasonForLimits],
  ["default", "Default", reasonForDefault],
];
const MOST_NEWS = 40;

class Inspector {
  constructor(app) {
    this.app = app;
    this.panel = byId("inspector");
    // The next period would rebuild a button between its press and its release.
    this.panel.addEventListener("pointerdown", (event) => {
      if (event.target.closest("button")) app.clock.pause();
    });
  }

  arrange() {
    this.panel.classList.toggle("open", this.app.choice !== null);
    this.panel.scrollTop = 0;
  }

  showPeriod(period) {
    refill(this.panel, this.app.choice ? this.#details(period) : this.#story(period));
  }

  #details(period) {
    const { app } = this;
    const { run, party, tab } = app.choice;
    const isFirm = party < run.firms;
    const close = {
      "data-key": "close",
      "aria-label": "Close the details",
      click: () => app.choose(null),
    };
    const isWaiting = run.isWithinGrace(party, period);
    const state = isWaiting ? "within grace" : app.show.states[run.state(party, period)];
    const shock = run.shockAt(party, period);
    const heading = [
      html("h2", {}, run.name(party)),
      html(
        "span",
        { class: "muted" },
        `${headed(period)}: ${state}`,
        shock && `, ${shock.label}`,
      ),
    ];
    const hasLimits = tab === "limits" || run.detail?.limits.firm.includes(party);
    const tabs = TABS.filter(([name]) => name !== "limits" || hasLimits);
    const runs = app.runs.map((other) => [other.label, other === run, { run: other }]);
    return [
      html("div", { class: "top" }, html("div", {}, heading), html("button", close, "×")),
      runs.length > 1 && this.#switches("run", runs),
      isFirm &&
        this.#switches(
          "tab",
          tabs.map(([name, label]) => [label, name === tab, { tab: name }]),
        ),
      (isFirm ? TABS.find(([name]) => name === tab)[2] : dealingsOf)(run, party, period, app),
    ];
  }

  #switches(kind, options) {
    const buttons = options.map(([label, isOn, change], place) => {
      const click = () => this.app.choose({ ...this.app.choice, ...change });
      return html(
        "button",
        { "data-key": `${kind}-${place}`, "aria-pressed": isOn, title: label, click },
        label,
      );
    });
    return html("div", { class: "tabs" }, buttons);
  }

  #story(period) {
    return [
      html("h2", {}, "What happens"),
      small("Click a firm for its books, and an order or a default for the reason."),
      this.app.runs.map((run, number) => [
        html("h3", {}, run.label ? `${run.label}, by period` : "By period"),
        run.news.length
          ? this.#news(run, number, period)
          : small(run.isCut ? "Nothing yet." : "No shock strikes, and no firm defaults."),
      ]),
      this.app.runs[0].isCut && small("What comes next is hidden."),
    ];
  }

  /** All the news, or in a long story the part around now. */
  #news(run, number, period) {
    const { news } = run;
    const now = firstWhere(news.length, (x) => news[x].period >= period);
    const first = clamp(now - 5, 0, Math.max(news.length - MOST_NEWS, 0));
    const entries = news.slice(first, first + MOST_NEWS).map((item, place) => {
      const tab = item.is_default ? "default" : item.is_limit ? "limits" : "books";
      const choice = { run, party: item.party, tab };
      const attributes = {
        class: item.period > period ? "ahead" : item.period === period ? "now" : undefined,
        "data-key": `news-${number}-${first + place}`,
        click: () => this.app.choose(choice, item.period),
      };
      return html(
        "li",
        {},
        html("button", attributes, html("b", {}, when(item.period)), html("span", {}, item.text)),
      );
    });
    const more = news.length - first - entries.length;
    return [
      html("ol", { class: "story" }, entries),
      more > 0 && small(`${whole(more)} more follow.`),
    ];
  }
}
