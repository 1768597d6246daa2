// The network and its designs, unpacked, and finding things in them. A part is { group, index }.

const byId = (id) => document.getElementById(id);
const content = JSON.parse(byId("content").textContent);
const { nodes, links, tanks, designs, moments, scales, units } = content;

function unpack(text) {
  const characters = atob(text), bytes = new Uint8Array(characters.length);
  for (let place = 0; place < bytes.length; place++) bytes[place] = characters.charCodeAt(place);
  return new Float32Array(bytes.buffer);
}

function unpackKeys(owner, keys) {
  for (const key of keys) if (typeof owner[key] === "string") owner[key] = unpack(owner[key]);
  return owner;
}

unpackKeys(nodes, ["places", "elevation"]);
unpackKeys(links, ["places", "points", "length"]);
for (const design of designs) unpackKeys(design, ["diameter", "hours"]).levels = design.levels.map(unpack);

function stateOf(design, moment) {
  const state = design.states[moment];
  return state && unpackKeys(state, Object.keys(state));
}

const isAbsent = (design, link) => design.option[link] < 0;
const placeOf = ({ group, index }) => group.places.subarray(2 * index, 2 * index + 2);
const routeOf = (link) => links.points.subarray(2 * links.firstPoints[link], 2 * links.firstPoints[link + 1]);

// The middle, width and height of some points.
function boundsOf(points) {
  let [left, right, bottom, top] = [Infinity, -Infinity, Infinity, -Infinity];
  for (let at = 0; at < points.length; at += 2) {
    [left, right] = [Math.min(left, points[at]), Math.max(right, points[at])];
    [bottom, top] = [Math.min(bottom, points[at + 1]), Math.max(top, points[at + 1])];
  }
  return { x: (left + right) / 2, y: (bottom + top) / 2, width: right - left, height: top - bottom };
}

function spanOf(link) {
  const { width, height } = boundsOf(routeOf(link));
  return Math.hypot(width, height);
}

const usualSpan = Float32Array.from(links.ids, (_, link) => spanOf(link)).sort()[links.ids.length >> 1] || 0.1;

function squareDistanceToLink(link, x, y) {
  const { points, firstPoints } = links;
  let least = Infinity;
  for (let at = 2 * firstPoints[link]; at < 2 * firstPoints[link + 1] - 2; at += 2) {
    const dx = points[at + 2] - points[at], dy = points[at + 3] - points[at + 1];
    const px = x - points[at], py = y - points[at + 1];
    const share = Math.max(0, Math.min(1, (px * dx + py * dy) / (dx * dx + dy * dy) || 0));
    least = Math.min(least, (px - share * dx) ** 2 + (py - share * dy) ** 2);
  }
  return least;
}

function nearestOf(group, squareDistance, reach) {
  let found = null, least = reach ** 2;
  for (let index = 0; index < group.ids.length; index++) {
    const square = squareDistance(index);
    if (square < least) [found, least] = [{ group, index }, square];
  }
  return found;
}

// Symbols lie over junctions, and junctions over pipes.
function partAt(design, x, y, pixel, junctionPixels) {
  const toPlace = (group, counts) => (index) =>
    counts(group.kinds[index]) ? (group.places[2 * index] - x) ** 2 + (group.places[2 * index + 1] - y) ** 2 : Infinity;
  const hasSymbol = (kind) => kind !== "junction" && kind !== "pipe";
  return nearestOf(links, toPlace(links, hasSymbol), 5 * pixel)
    ?? nearestOf(nodes, toPlace(nodes, hasSymbol), 8 * pixel)
    ?? nearestOf(nodes, toPlace(nodes, () => true), junctionPixels * pixel)
    ?? nearestOf(links, (link) => (isAbsent(design, link) ? Infinity : squareDistanceToLink(link, x, y)), 7 * pixel);
}

// The ID as typed first, then in any letter case, then those that hold it. A node and a link may share one.
function partsCalled(text) {
  const loose = text.trim().toLowerCase(), ranks = [[], [], []];
  for (const group of loose ? [nodes, links] : []) {
    group.ids.forEach((id, index) => {
      if (!id.toLowerCase().includes(loose) || (group === links && designs.every((each) => isAbsent(each, index)))) return;
      ranks[id === text ? 0 : id.length === loose.length ? 1 : 2].push({ group, index });
    });
  }
  return ranks.flat();
}
