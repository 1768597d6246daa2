// Putting the plots on the page, and answering the reader.

const MOST_MATCHES = 8, REST_MILLISECONDS = 250;

async function embed(item, target) {
  await Bokeh.embed.embed_item(item, target);
  const plots = Bokeh.documents.at(-1);
  return (name) => plots.get_model_by_name(name);
}

const items = JSON.parse(byId("plots").textContent), area = byId("network");
const model = await embed(items.network, "network");
const tankModel = tanks.length ? await embed(items.tank, "levels") : null;
const [xRange, yRange] = [model("x"), model("y")];
let chosen = null, pressed = null, drawnView = null, dotCount = 0, lastWidth = null, timer = null;

const shownDesigns = () => (byId("before").checked ? designs : designs.slice(-1));
const moment = () => Number(byId("moment").value);
const plotWidth = () => area.clientWidth / shownDesigns().length;
const pixel = () => (xRange.end - xRange.start) / plotWidth();
const middle = () => ({ x: (xRange.start + xRange.end) / 2, y: (yRange.start + yRange.end) / 2 });

// Both ranges follow from the size of a pixel, so that the map keeps its shape.
function lookAt({ x, y }, size) {
  const across = (size * plotWidth()) / 2, up = (size * area.clientHeight) / 2;
  lastWidth = plotWidth();
  xRange.setv({ start: x - across, end: x + across });
  yRange.setv({ start: y - up, end: y + up });
}

function lookAtWhole() {
  const bounds = boundsOf(links.points);
  const size = Math.max(bounds.width / (plotWidth() - 40), bounds.height / (area.clientHeight - 70));
  lookAt(bounds, size > 0 ? size : 0.01);
}

const view = () => [xRange.start, xRange.end, yRange.start, yRange.end].join();

function junctionsNearView() {
  const { x, y } = middle(), across = xRange.end - xRange.start, up = yRange.end - yRange.start;
  const all = byId("junctions").checked ? [...nodes.elevation.keys()] : [];
  const isNear = (index) => Math.abs(nodes.places[2 * index] - x) < across && Math.abs(nodes.places[2 * index + 1] - y) < up;
  return all.length > MANY_DOTS ? all.filter(isNear) : all;
}

function drawPlots() {
  const room = usualSpan / pixel(), junctions = junctionsNearView();
  [drawnView, dotCount] = [view(), junctions.length];
  for (const design of shownDesigns()) {
    const state = stateOf(design, moment());
    const layers = {
      ...pipeLayers(design, state, byId("colouring").value, room),
      ...junctionLayers(junctions, state, room, pixel()),
      symbols: symbolLayer(room),
      chosen: chosenLayer(chosen, pixel()),
    };
    for (const [name, columns] of Object.entries(layers)) model(`${name}-${designs.indexOf(design)}`).data = columns;
  }
}

// Widths and dots follow the view once it rests. Many dots would take most of a frame's time until then.
function whileMoving() {
  if (view() === drawnView) return;
  byId("tip").hidden = true;
  if (dotCount > MANY_DOTS) {
    designs.forEach((_, place) => ["specks", "junctions"].forEach((name) => model(`${name}-${place}`).clear()));
    dotCount = 0;
  }
  drawnView = null;
  clearTimeout(timer);
  if (!pressed) timer = setTimeout(() => view() === drawnView || drawPlots(), REST_MILLISECONDS);
}

function release(event) {
  const isClick = pressed && Math.hypot(event.clientX - pressed.clientX, event.clientY - pressed.clientY) < 4;
  pressed = null;
  if (isClick) choose(partUnder(event));
  else whileMoving();
}

function show() {
  const shown = shownDesigns(), title = (design) => design.title + (design.states[moment()] ? "" : " (not simulated here)");
  drawPlots();
  byId("titles").replaceChildren(...shown.map((design) => element("div", element("span", title(design)))));
  byId("key").replaceChildren(...key(shown, moment(), byId("colouring").value, byId("junctions").checked));
  byId("details").replaceChildren(...(chosen ? details(chosen, shown, moment()) : []));
  if (tankModel) tankModel("levels").data = levelLayer(Number(byId("tank").value), designs, moments[moment()].time);
}

function choose(part) {
  chosen = part;
  const tank = tanks.findIndex((each) => part?.group === nodes && each.node === part.index);
  if (tank >= 0) byId("tank").value = tank;
  show();
}

function goTo(part) {
  const [x, y] = placeOf(part), span = Math.max(usualSpan, part.group === links ? spanOf(part.index) / 3 : 0);
  lookAt({ x, y }, Math.min(pixel(), span / 80));
  byId("matches").replaceChildren();
  choose(part);
}

function listMatches() {
  const text = byId("search").value, parts = partsCalled(text), more = parts.length - MOST_MATCHES;
  const buttons = parts.slice(0, MOST_MATCHES).map((part) => Object.assign(element("button", nameOf(part)), { onclick: () => goTo(part) }));
  const note = more > 0 ? `and ${more.toLocaleString("en")} more` : text.trim() && !parts.length ? "Nothing has that ID." : "";
  byId("matches").replaceChildren(...buttons, note);
}

function partUnder(event) {
  const box = area.getBoundingClientRect(), across = event.clientX - box.left, shown = shownDesigns();
  const place = Math.max(0, Math.min(shown.length - 1, Math.floor(across / plotWidth())));
  const x = xRange.start + (across - place * plotWidth()) * pixel(), y = yRange.end - (event.clientY - box.top) * pixel();
  return partAt(shown[place], x, y, pixel(), byId("junctions").checked ? dotSize(usualSpan / pixel()) / 2 + 2 : 0);
}

function hover(event) {
  const tip = byId("tip"), part = event.buttons ? null : partUnder(event);
  tip.hidden = !part;
  if (!part) return;
  tip.replaceChildren(...details(part, shownDesigns(), moment()));
  tip.style.left = `${Math.max(0, Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 4))}px`;
  tip.style.top = `${event.clientY + (event.clientY + tip.offsetHeight + 20 > innerHeight ? -tip.offsetHeight - 10 : 14)}px`;
}

function showBefore() {
  if (designs.length > 1) model("plot-0").visible = byId("before").checked;
}

// The same stretch of the network stays in view.
function refit() {
  lookAt(middle(), (xRange.end - xRange.start) / plotWidth());
}

function fillChoices() {
  byId("moment").append(...moments.map((each, place) => new Option(each.label, place)));
  byId("tank").append(...tanks.map((each, place) => new Option(nodes.ids[each.node], place)));
  byId("tanks").hidden = !tanks.length;
  byId("tank-key").textContent = `${designs.length > 1 ? "Blue: after. Grey: before. " : ""}Red: empty and full.`;
  byId("before").parentElement.hidden = designs.length < 2;
}

function listen() {
  for (const id of ["colouring", "moment", "junctions", "tank"]) byId(id).onchange = show;
  byId("before").onchange = () => [showBefore, refit, show].forEach((step) => step());
  byId("zoom-in").onclick = () => lookAt(middle(), pixel() / 2);
  byId("zoom-out").onclick = () => lookAt(middle(), pixel() * 2);
  byId("whole").onclick = lookAtWhole;
  byId("search").oninput = listMatches;
  byId("search").onkeydown = (event) => event.key === "Enter" && partsCalled(event.target.value).slice(0, 1).forEach(goTo);
  area.addEventListener("pointermove", hover, true);
  area.addEventListener("pointerleave", () => (byId("tip").hidden = true));
  area.addEventListener("pointerdown", (event) => (pressed = event), true);
  for (const kind of ["pointerup", "pointercancel"]) addEventListener(kind, release, true);
  new ResizeObserver(() => area.clientWidth && lookAt(middle(), (xRange.end - xRange.start) / lastWidth)).observe(area);
  for (const range of [xRange, yRange]) range.change.connect(whileMoving);
}

fillChoices();
showBefore();
lookAtWhole();
show();
listen();
document.body.dataset.ready = "";
