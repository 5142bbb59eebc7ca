// The page's whole state is the query in its address, after the #. The server draws each piece
// from that query and escapes every label, and this file only puts the pieces in place.

import { Refusal, get, upload } from "./requests.js";

const $ = (selector, within = document) => within.querySelector(selector);
const $$ = (selector, within = document) => [...within.querySelectorAll(selector)];
const STEPS = { reading: "Reading the file", answer: "Fitting", take: "Gathering the results" };
const ASKED = { more: ["more"], population: ["population"], level: ["level"], goal: ["goal", "target", "cost", "site_cost"] };
const OF_ONE_SHEET = ["units", "unit_column", "feature_column", "count_column", "data_columns", "drop", "group", "ground", "ground_with"];
const SETTLED = 500; // Milliseconds without a change, after which the slower sections follow.
const TURN = 3000; // How long a slow section may hold up the next.

let state = new URLSearchParams();
let step = "data";
let visit = 0; // Counts the loads of a step, so that a late reply to an old one is dropped.

function set(name, values) {
  state.delete(name);
  for (const value of values) if (value) state.append(name, value);
}

function remember(how = "replaceState") {
  history[how](null, "", `#${new URLSearchParams([["step", step], ...state])}`);
}

function complain(error, place = $("#trouble")) {
  if (!(error instanceof Refusal)) throw error;
  const paragraph = Object.assign(document.createElement("p"), { className: "refusal", textContent: error.message });
  if (error.html) place.innerHTML = error.html;
  else place.replaceChildren(paragraph);
  if (place.id === "trouble") place.scrollIntoView({ block: "nearest" });
}

/** New content, which keeps what was unfolded, scrolled to, focused or half typed. */
function fill(place, html) {
  const title = (details) => $("summary", details).textContent;
  const unfolded = $$("details[open]", place).map(title);
  const focused = place.contains(document.activeElement) ? document.activeElement : null;
  const left = $(".cells", place)?.scrollLeft;
  place.innerHTML = html;
  for (const details of $$("details", place)) details.open = unfolded.includes(title(details));
  if (left) $(".cells", place)?.scrollTo(left, 0);
  const successor = focused?.id && document.getElementById(focused.id);
  if (successor && ["text", "number"].includes(focused.type)) successor.value = focused.value;
  if (focused) (successor || $(`#step-${step} h1`)).focus({ preventScroll: true });
}

// The steps

async function show(next, how = "pushState") {
  const hasData = state.has("data") || state.has("example");
  step = hasData && next in STEPS ? next : "data";
  remember(how);
  for (const section of $$(".step")) section.hidden = section.id !== `step-${step}`;
  for (const view of $$(".view")) view.replaceChildren();
  for (const button of $$("nav button")) {
    button.disabled = !hasData && button.dataset.step !== "data";
    button.ariaCurrent = button.dataset.step === step ? "step" : null;
  }
  scrollTo(0, 0);
  $(`#step-${step} h1`).focus({ preventScroll: true });
  await load();
}

async function load() {
  const mine = ++visit;
  const view = $(`#step-${step} .view`);
  $("#trouble").replaceChildren();
  if (!view) return;
  view.ariaBusy = "true";
  const allow = (isReady) => $$("[data-step=answer], [data-step=take]").forEach((button) => (button.disabled = !isReady));
  if (step === "reading" && !view.firstChild) allow(false);
  try {
    const html = await get(`step/${step}?${state}`, STEPS[step]);
    if (mine !== visit) return;
    fill(view, html);
    if (step === "reading") allow(Boolean($("[data-ready]")));
    if (step === "answer") ask(0);
  } catch (error) {
    if (mine === visit) complain(error);
  } finally {
    if (mine === visit) view.ariaBusy = null;
  }
}

function correct() {
  remember();
  return step === "reading" ? load() : show("reading");
}

async function open(file, name, as = "data") {
  try {
    const key = await upload(file, name);
    if (as === "data") state = new URLSearchParams();
    set(as, [key]);
    if (as !== "tree") ["group", "metadata_sheet"].forEach((name) => state.delete(name));
    await (as === "data" ? show("reading") : correct());
  } catch (error) {
    complain(error);
  }
}

// The answer

let timer;
let changes = 0;

/** The part of the state that a section uses. */
function queryOf(card) {
  const query = new URLSearchParams(state);
  for (const [use, names] of Object.entries(ASKED))
    if (!card.dataset.uses.split(" ").includes(use)) names.forEach((name) => query.delete(name));
  return String(query);
}

const isStale = (card) => card.dataset.shows !== queryOf(card);

/** Bring a section up to date, with one request at a time, so that a drag builds no queue. */
async function refresh(card) {
  if (card.isLoading) return;
  card.isLoading = true;
  while (card.isConnected && isStale(card)) {
    const query = queryOf(card);
    card.refusal = null;
    try {
      fill($(".body", card), await get(`section/${card.id}?${query}`, card.dataset.title));
    } catch (error) {
      if (card.id === "answer") card.refusal = error;
      else complain(error, $(".body", card));
    }
    card.dataset.shows = query;
  }
  card.isLoading = false;
  card.ariaBusy = card.refusal ? "true" : null;
  const verdict = $(".verdict", card);
  if (verdict && card.isConnected) {
    const { className, textContent } = verdict;
    Object.assign($(`[data-jump=${card.id}] span`), { className, textContent });
  }
}

async function ask(wait = SETTLED) {
  const answer = $("#answer");
  changes++;
  arrangeControls();
  clearTimeout(timer);
  for (const card of $$("[data-uses]")) card.ariaBusy = isStale(card) || card.refusal ? "true" : null;
  await refresh(answer);
  if (!answer.isConnected || answer.isLoading) return;
  if (!answer.refusal) $("#mistake").replaceChildren();
  clearTimeout(timer);
  timer = setTimeout(follow, wait, answer);
}

/** A mistake is named only once the typing stops: 15 is on the way to 1500. */
async function follow(answer) {
  if (!answer.isConnected) return;
  remember();
  if (answer.refusal) return complain(answer.refusal, $("#mistake"));
  $("#spoken").textContent = $$(".headline, .tiles div", answer).map((part) => part.textContent).join(" ");
  const mine = changes;
  for (const card of $$("[data-uses]")) {
    if (mine !== changes || !card.isConnected) return;
    await Promise.race([refresh(card), new Promise((resolve) => setTimeout(resolve, TURN))]);
  }
}

function arrangeControls() {
  // A column that a correction of the reading took away is no longer chosen.
  for (const name of ["ground", "ground_with"]) set(name, [$(`#${name}`)?.value]);
  const surveyed = Number($("[data-surveyed]").dataset.surveyed);
  const left = Number(state.get("population")) >= surveyed ? state.get("population") - surveyed : Infinity;
  $("#more").placeholder = Math.min(surveyed, left);
  $("#slider").max = Math.min(9 * surveyed, left);
  $("#slider").value = state.get("more") ?? surveyed;
  $("#target").parentNode.hidden = !state.has("goal");
  $("#cost").parentNode.hidden = state.get("goal") !== "budget";
  const isByColumn = !["order", null].includes(state.get("ground"));
  if ($("#ground_with")) $("#ground_with").parentNode.hidden = !isByColumn;
  $("#site_cost").parentNode.hidden = state.get("goal") !== "budget" || !isByColumn;
}

// Events

const valuesOf = (control) => new FormData(control.form).getAll(control.name);

document.addEventListener("input", ({ target }) => {
  if (step !== "answer") return;
  if (target.id === "slider") $("#more").value = target.value;
  const control = target.id === "slider" ? $("#more") : target;
  if (control.validity.badInput) return;
  if (control.name === "goal") set("target", [($("#target").value = "")]);
  set(control.name, valuesOf(control));
  ask();
});

document.addEventListener("change", ({ target }) => {
  const { list, upload } = target.dataset;
  if (upload) {
    const [file] = target.files;
    if (file) open(file, file.name, upload).then(() => (target.value = ""));
  } else if (step === "reading" && target.isConnected) {
    if (list) {
      const others = state.getAll(list).filter((value) => value !== target.value);
      set(list, target.type === "checkbox" && !target.checked ? others : [...others, target.value]);
      if (target.type === "text") target.value = "";
    } else {
      if (target.name === "sheet") OF_ONE_SHEET.forEach((name) => state.delete(name));
      if (target.name === "metadata_sheet") state.delete("group");
      set(target.name, valuesOf(target));
    }
    correct();
  }
});

const CLICKS = {
  step: (next) => show(next),
  jump(id) {
    document.getElementById(id).scrollIntoView();
    document.getElementById(id).focus({ preventScroll: true });
  },
  example(name) {
    state = new URLSearchParams({ example: name });
    show("answer");
  },
  set(query) {
    const options = new URLSearchParams(query);
    for (const name of options.keys()) set(name, options.getAll(name));
    correct();
  },
  async control(name) {
    if (step !== "reading") await show("reading");
    const control = document.getElementById(name);
    if (control?.closest("details")) control.closest("details").open = true;
    control?.focus({ focusVisible: true });
  },
  async copy(id, button) {
    await navigator.clipboard.writeText(document.getElementById(id).innerText.trim());
    button.textContent = "Copied";
    setTimeout(() => (button.textContent = "Copy"), 2000);
  },
  async download(_, link) {
    const name = link.pathname.split("/").pop();
    try {
      const href = URL.createObjectURL(await get(`${link.pathname}?${state}`, `Making ${name}`, "blob"));
      Object.assign(document.createElement("a"), { href, download: name }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60_000);
    } catch (error) {
      complain(error);
    }
  },
};

document.addEventListener("click", (event) => {
  const target = event.target.closest("button, a");
  const action = Object.keys(target?.dataset ?? {}).find((name) => name in CLICKS);
  if (!action) return;
  event.preventDefault();
  CLICKS[action](target.dataset[action], target);
});

document.addEventListener("submit", (event) => {
  event.preventDefault();
  if (event.target.id === "paste") open(new Blob([$("#cells").value]), document.body.dataset.pasted);
});

for (const kind of ["dragover", "dragleave", "drop"])
  document.addEventListener(kind, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dragging", kind === "dragover");
    const [file, another] = kind === "drop" ? event.dataTransfer.files : [];
    if (another) complain(new Refusal("Drop one file at a time, or a zip of them. The command line takes several."));
    else if (file) open(file, file.name);
  });

function arrive() {
  const { opening } = document.body.dataset;
  state = new URLSearchParams(location.hash.slice(1) || (opening ? { step: "reading", data: opening } : {}));
  const wanted = state.get("step");
  state.delete("step");
  show(wanted, "replaceState");
}

addEventListener("popstate", arrive);
arrive();
