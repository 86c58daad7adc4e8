// Sorting and filtering the table of trials. Without scripts it still reads as it stands.
const body = document.querySelector("#trials tbody");
const headings = [...document.querySelectorAll("#trials th")];
const rows = [...body.rows].map(row => ({ row, cells: [...row.cells].map(cell => cell.textContent) }));
const order = new Intl.Collator("en", { numeric: true }).compare;

headings.forEach((heading, column) => heading.addEventListener("click", () => {
  const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  headings.forEach(other => other.removeAttribute("aria-sort"));
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  rows.sort((a, b) => sign * order(a.cells[column], b.cells[column]));
  body.replaceChildren(...rows.map(entry => entry.row));
}));

document.getElementById("filter").addEventListener("input", event => {
  const words = event.target.value.toLowerCase().split(/\s+/).filter(Boolean);
  for (const { row, cells } of rows) {
    const text = cells.join(" ").toLowerCase();
    row.hidden = !words.every(word => text.includes(word));
  }
  const matches = rows.filter(entry => !entry.row.hidden).length;
  document.getElementById("matches").textContent = words.length ? `${matches} of ${rows.length}` : "";
});
