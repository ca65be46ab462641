// The network of each run, under its latest news, with the tools to find one's way in it.

class Stage {
  #cards = new Map();

  constructor(run, camera, app, onMove) {
    Object.assign(this, { run, camera, app, painter: new Painter(run, app.runs, camera) });
    this.caption = html("p", { class: "caption" });
    this.view = html("div", { class: "view" }, this.painter.canvases);
    const heading = run.label && html("h2", { title: run.label }, run.label);
    this.element = html("div", { class: "stage" }, heading, this.caption, this.view);
    const onTap = (party) => {
      if (party === null) return;
      const isInDefault = party < run.firms && run.isInDefault(party, app.clock.period);
      const tab = isInDefault && !camera.looks[party].hasCard ? "default" : "books";
      app.choose({ run, party, tab });
    };
    const onHover = (party) => (this.view.title = party === null ? "" : run.name(party));
    listenForGestures(this.view, camera, { onMove, onTap, onHover });
  }

  arrange() {
    const { camera, view } = this;
    const chosen = this.app.choice?.party ?? null;
    view.style.height = `${camera.size[1]}px`;
    view.classList.toggle("upright", camera.isUpright);
    view.classList.toggle("zoomable", camera.canZoom);
    view.classList.toggle("zoomed", camera.zoom > 1);
    this.painter.arrange(chosen ?? this.app.show.focus);
    const upright = Math.min(camera.cell[0] - 52, (camera.cell[0] + 150) / 2 - 30);
    for (const party of camera.readingOrder) {
      const [place, { hasCard, width }] = [camera.places[party], camera.looks[party]];
      if (hasCard && camera.isInSight(place)) {
        this.#card(party).place(place, camera.isUpright ? upright : width - 4, party === chosen);
      } else {
        this.#cards.get(party)?.element.remove();
        this.#cards.delete(party);
      }
    }
  }

  #card(party) {
    if (!this.#cards.has(party)) {
      this.#cards.set(party, new Card(this.run, party, this.app));
      this.view.append(this.#cards.get(party).element);
    }
    return this.#cards.get(party);
  }

  showPeriod(period) {
    const news = this.run.latestNews(period);
    const told = news.map((item) => item.text).join(" ");
    const age = told ? period - news[0].period : 0;
    const ago = age ? `${whole(age)} ${this.app.show.step}${age > 1 ? "s" : ""} ago: ` : "";
    setText(this.caption, ago + told || this.run.opening);
    this.caption.classList.toggle("muted", age > 0);
    this.painter.paintPeriod(period);
    for (const card of this.#cards.values()) card.show(period);
  }
}

class NetworkPanel {
  constructor(app) {
    this.app = app;
    this.camera = new Camera(app.runs[0].parties);
    this.stages = app.runs.map((run) => new Stage(run, this.camera, app, () => this.#moved()));
    refill(
      byId("stages"),
      this.stages.map((stage) => stage.element),
    );
    refill(
      byId("names"),
      this.camera.readingOrder.map((party) => html("option", { value: app.runs[0].name(party) })),
    );
    byId("zoom-in").addEventListener("click", () => this.#zoom(2));
    byId("zoom-out").addEventListener("click", () => this.#zoom(1 / 2));
    byId("zoom-fit").addEventListener("click", () => this.#zoom(0));
    byId("search").addEventListener("change", (event) => this.#find(event.target.value));
  }

  /** Two runs stand abreast, unless only the full width gives them room for cards. */
  resize() {
    const { camera, app } = this;
    const width = byId("stages").clientWidth;
    const half = (width - 10) / 2;
    const fits = (room) => camera.fitsAcross(room) || camera.fitsUpright(room);
    const wantsWidth = camera.fitsAcross(width) && !camera.fitsAcross(half);
    const isAbreast =
      app.runs.length > 1 && !wantsWidth && (fits(half) || (!fits(width) && half > 350));
    byId("stages").classList.toggle("abreast", isAbreast);
    camera.resize(isAbreast ? half : width);
    byId("tools").hidden = !camera.canZoom;
    refill(byId("key"), networkKey(app.runs[0], app.show.states, camera.isUpright));
  }

  #zoom(factor) {
    const party = this.app.choice?.party;
    this.camera.zoomBy(factor);
    if (party !== undefined) this.camera.centreOn(party);
    this.#moved();
  }

  #find(text) {
    const run = this.app.choice?.run ?? this.app.runs[0];
    const names = run.parties.map(({ name }) => name);
    const wanted = text.trim().toLowerCase();
    if (!wanted) return;
    const party = names.includes(text)
      ? names.indexOf(text)
      : (this.camera.readingOrder.find((x) => names[x].toLowerCase().includes(wanted)) ?? -1);
    if (party < 0) return setText(byId("advice"), `No name contains “${text}”.`);
    this.camera.zoomBy(Infinity);
    this.camera.centreOn(party);
    this.app.choose({ run, party, tab: "books" });
  }

  #moved() {
    this.arrange();
    this.showPeriod(this.app.clock.period);
    this.showTime(this.app.clock.time);
  }

  /** Bring a party into view, if zooming has left it outside. */
  reveal(party) {
    const place = this.camera.places[party];
    if (place.some((x, axis) => x < 0 || x > this.camera.size[axis])) this.camera.centreOn(party);
  }

  /** On a small screen the details rise from below, so scroll the party clear of them. */
  uncover({ run, party }) {
    const sheet = byId("inspector");
    if (getComputedStyle(sheet).position !== "fixed") return;
    const { view } = this.stages.find((stage) => stage.run === run);
    const foot = view.getBoundingClientRect().top + this.camera.places[party][1] + CARD[1] * 0.7;
    scrollBy(0, Math.max(foot - sheet.getBoundingClientRect().top, 0));
  }

  arrange() {
    const links = this.app.runs[0].folds.length ? "Pick a firm for its links. " : "";
    const zoom = this.camera.hasCards ? "Drag to move." : "Zoom in for names and figures.";
    setText(byId("advice"), links + zoom);
    for (const stage of this.stages) stage.arrange();
  }

  showPeriod(period) {
    for (const stage of this.stages) stage.showPeriod(period);
  }

  showTime(time) {
    for (const stage of this.stages) stage.painter.paintTraffic(time);
  }
}
