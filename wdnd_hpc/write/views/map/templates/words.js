// The key, and the details of a part. Text goes into the page only as text nodes.

function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

const nameOf = ({ group, index }) => `${group.kinds[index]} ${group.ids[index]}`;

function amount(value, unit, decimals = 2) {
  if (value === -Infinity) return "no supply";
  if (!Number.isFinite(value)) return "none";
  return `${value.toLocaleString("en", { maximumFractionDigits: decimals, signDisplay: "negative" })} ${unit}`;
}

const isWorst = (moment) => moments[moment].time === null && moments[moment].case === null;

function nodeFacts(node, design, moment) {
  const state = stateOf(design, moment), worst = isWorst(moment);
  const tank = tanks.findIndex((each) => each.node === node);
  if (tank >= 0) {
    const levels = design.levels[tank];
    const facts = { "start level": levels[0], "lowest level": levels.reduce((a, b) => Math.min(a, b)), "end level": levels.at(-1) };
    return Object.entries(facts).map(([name, level]) => [name, amount(level, units.length)]);
  }
  if (node >= nodes.elevation.length) return [];
  return [
    ["elevation", amount(nodes.elevation[node], units.length)],
    [worst ? "lowest in the day" : "pressure", amount(state?.pressure[node], units.pressure)],
    [worst ? "least spare" : "spare", amount(state?.spare[node], units.pressure)],
    ...(worst && design.tightestCases.length ? [["that is in", design.tightestCases[node] ?? "the day"]] : []),
  ];
}

function linkFacts(link, design, moment) {
  const state = stateOf(design, moment), most = isWorst(moment) ? "top " : "";
  const ends = [["from", nodes.ids[links.start[link]]], ["to", nodes.ids[links.end[link]]]];
  const flow = [`${most}flow`, amount(state?.flow[link], units.flow)];
  if (links.kinds[link] !== "pipe") return [...ends, flow];
  return [
    ...ends,
    ["length", amount(links.length[link], units.length, 1)],
    ["option", scales.option.labels[isAbsent(design, link) ? content.omitted : design.option[link]]],
    ["diameter", amount(design.diameter[link] || NaN, units.diameter)],
    flow,
    [`${most}velocity`, amount(state?.velocity[link], units.velocity)],
    [`${most}gradient`, amount(state?.gradient[link], units.gradient)],
  ];
}

// A column for each design.
function details(part, shown, moment) {
  const columns = shown.map((design) => (part.group === nodes ? nodeFacts : linkFacts)(part.index, design, moment));
  const rows = columns[0].map(([name], row) => [name, ...columns.map((column) => column[row][1])]);
  if (shown.length > 1 && rows.length) rows.unshift(["", "before", "after"]);
  const table = element("table", ...rows.map((cells) => element("tr", ...cells.map((cell) => element("td", cell)))));
  return [element("h2", nameOf(part)), table];
}

function entry(label, className, style, sign = "") {
  const swatch = Object.assign(element("i", sign), { className });
  Object.assign(swatch.style, style);
  return element("li", swatch, label);
}

function pipeKey(shown, moment, colouring) {
  const scale = scales[colouring], used = new Set();
  let hasOmitted = false;
  for (const design of shown) {
    const values = pipeValues(design, stateOf(design, moment), colouring);
    design.option.forEach((option, link) => {
      if (option === content.omitted) hasOmitted = true;
      else if (scale && option >= 0 && links.kinds[link] === "pipe") used.add(classOf(scale, values[link]));
    });
  }
  const height = (place) => `${colouring === "diameter" ? 1 + 1.3 * content.widths[place] : 4}px`;
  const entries = (scale?.labels ?? []).flatMap((label, place) =>
    used.has(place) ? [entry(label, "", { background: scale.colours[place], height: height(place) })] : []);
  if (hasOmitted) entries.push(entry("not built", "", { borderTop: `2px dotted ${content.greys.plain}` }));
  return entries;
}

function key(shown, moment, colouring, hasJunctions) {
  const signs = { square: "■", hex: "⬢", triangle: "▲", diamond: "◆" }, kinds = new Set([...nodes.kinds, ...links.kinds]);
  const spare = scales.spare.labels.map((label, place) => entry(label, "dot", { background: scales.spare.colours[place] }));
  const lists = {
    Pipes: pipeKey(shown, moment, colouring),
    "Spare pressure": hasJunctions ? [...spare, entry("no limit", "dot", { background: content.greys.pale })] : [],
    Equipment: Object.entries(content.symbols).flatMap(([kind, { shape, colour }]) =>
      kinds.has(kind) ? [entry(kind, "symbol", { color: colour }, signs[shape])] : []),
  };
  return Object.entries(lists).flatMap(([title, entries]) =>
    entries.length ? [element("h2", title), element("ul", ...entries)] : []);
}
