// Sorting and filtering the tables of trials and of runs. Without scripts they still read as they stand.
for (const listing of document.querySelectorAll(".listing")) {
  const body = listing.querySelector("tbody");
  const headings = [...listing.querySelectorAll("th")];
  const [input, select, status] = ["input", "select", "[role=status]"].map(kind => listing.querySelector(kind));
  const byAlphabet = new Intl.Collator("en", { numeric: true }).compare;
  const isText = column => headings[column].matches(".text");
  const numbersIn = text => (text.match(/-?\d*\.?\d+(e[+-]?\d+)?/g) ?? []).map(Number);
  const folded = text => text.toLowerCase().replaceAll("−", "-").trim();

  // A cell's text without its error, and its numbers: one, or the two ends of a range.
  const read = (cell, column) => {
    const whole = folded(cell.textContent);
    const text = whole === "–" ? "" : isText(column) ? whole : whole.split(" ±")[0];
    return { text, numbers: isText(column) ? [] : numbersIn(text) };
  };
  const rows = [...body.rows].map(row => ({ row, cells: [...row.cells].map(read) }));

  const compare = (column, a, b) => {
    const order = headings[column].dataset.order?.split(" ");
    if (order) return order.indexOf(a.text) - order.indexOf(b.text);
    if (isText(column)) return byAlphabet(a.text, b.text);
    return a.numbers[0] - b.numbers[0] || a.numbers.at(-1) - b.numbers.at(-1);
  };

  // Unknowns go last either way, and equal rows keep the page's own order.
  const sort = ({ sorted, sign }) => {
    headings.forEach(heading => heading.removeAttribute("aria-sort"));
    headings[sorted].setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    const inOrder = [...rows].sort(({ cells: { [sorted]: a } }, { cells: { [sorted]: b } }) =>
      a.text && b.text ? sign * compare(sorted, a, b) : !a.text - !b.text);
    body.replaceChildren(...inOrder.map(entry => entry.row));
  };

  // A word is looked for whole, so that r1 is not r10; only if no row has it is it taken as part of a name.
  const test = (word, columns) => {
    const inSome = (among, holds) => ({ cells }) => among.some(column => holds(cells[column]));
    const [, sign, orEqual, limit] = /^([<>])(=?)(-?\d*\.?\d+)$/.exec(word) ?? [];
    if (sign) {
      const passes = number => (number === +limit ? Boolean(orEqual) : number < +limit === (sign === "<"));
      return inSome(columns, cell => cell.numbers.some(passes));
    }
    const literal = word.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&");
    const alone = new RegExp(`(?<![\\p{L}\\p{N}]|\\d\\.)${literal}(?![\\p{L}\\p{N}]|\\.\\d)`, "u");
    const whole = inSome(columns, cell => (cell.numbers.length ? cell.numbers.includes(+word) : alone.test(cell.text)));
    return rows.some(whole) ? whole : inSome(columns.filter(isText), cell => cell.text.includes(word));
  };

  const filter = ({ words, column }) => {
    const columns = column === "" ? [...headings.keys()] : [+column];
    const wanted = folded(words).replace(/([<>]=?)\s+/g, "$1").split(/\s+/).filter(Boolean);
    const lacksColumn = wanted.some(word => /^[<>]=?-?[\d.]+$/.test(word)) && columns.some(isText);
    const tests = lacksColumn ? [] : wanted.map(word => test(word, columns));
    for (const entry of rows) entry.row.hidden = !tests.every(passes => passes(entry));
    const matches = rows.filter(entry => !entry.row.hidden).length;
    const found = `${matches} of ${rows.length} ${listing.id} match “${words.trim()}” ${select.selectedOptions[0].text}.`;
    status.textContent = lacksColumn ? "Choose a column of numbers to compare with." : tests.length ? found : "";
    input.placeholder = columns.some(isText) ? "Filter, as by material" : "Filter, as in >0.5 <0.8";
  };

  // The headings are remembered too: a page that was made anew may have other columns.
  const layout = headings.map(heading => heading.textContent).join();
  const state = remembered[listing.id]?.layout === layout ? remembered[listing.id] : { layout, words: "", column: "" };
  const update = changes => {
    Object.assign(state, changes);
    if (changes.sign) sort(state);
    filter(state);
    body.dispatchEvent(new Event("rearranged"));
    remember({ [listing.id]: state });
  };

  headings.forEach((heading, sorted) => heading.addEventListener("click", () =>
    update({ sorted, sign: state.sorted === sorted ? -state.sign : 1 })));
  input.addEventListener("input", () => update({ words: input.value }));
  select.addEventListener("change", () => update({ column: select.value }));
  const fillIn = () => {
    input.value = state.words;
    select.value = state.column;
  };
  addEventListener("pageshow", fillIn); // a browser may empty the fields on Back
  fillIn();
  update(state);
}
