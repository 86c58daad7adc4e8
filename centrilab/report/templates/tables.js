// Tables, by pointer and keyboard. A table's rows are one tab stop, within which the arrow keys move.
{
  const setStop = (row, isStop) => {
    for (const element of [row, ...row.querySelectorAll("a")]) element.tabIndex = isStop ? 0 : -1;
  };

  const followRows = body => {
    let stop = body.rows[0];
    const shown = () => [...body.rows].filter(row => !row.hidden);
    const moveStop = row => {
      setStop(stop, false);
      stop = row;
      setStop(stop, true);
    };
    for (const row of body.rows) setStop(row, row === stop);

    body.addEventListener("rearranged", () => moveStop(shown()[0] ?? stop));
    body.addEventListener("pointerover", event => choice.light(event.target.closest("tr")?.dataset.run));
    body.addEventListener("pointerleave", () => choice.light());
    body.addEventListener("focusout", () => choice.light());
    body.addEventListener("focusin", event => {
      moveStop(event.target.closest("tr"));
      choice.light(stop.dataset.run);
    });
    body.addEventListener("click", event => {
      const isSelecting = !getSelection().isCollapsed && body.contains(getSelection().anchorNode);
      if (!event.target.closest("a") && !isSelecting) choice.toggle(event.target.closest("tr")?.dataset.run);
    });
    body.addEventListener("keydown", event => {
      if (event.altKey || event.ctrlKey || event.metaKey) return;
      const rows = shown();
      const index = rows.indexOf(stop);
      const next = { ArrowDown: index + 1, ArrowUp: index - 1, PageDown: index + 10, PageUp: index - 10, Home: 0, End: Infinity }[event.key];
      if (next !== undefined) rows[Math.min(Math.max(next, 0), rows.length - 1)].focus();
      else if (event.target !== stop || !["Enter", " "].includes(event.key)) return;
      else if (stop.dataset.run) choice.toggle(stop.dataset.run);
      else stop.querySelector("a")?.click();
      event.preventDefault();
    });
  };

  for (const body of document.querySelectorAll("tbody")) {
    if (body.rows.length && (body.rows[0].dataset.run || body.closest(".listing"))) followRows(body);
  }

  // A table that scrolls is a tab stop too, so that the arrow keys can scroll it.
  const watcher = new ResizeObserver(entries => {
    for (const { target } of entries) {
      const box = target.closest(".scroll");
      if (box.scrollWidth > box.clientWidth || box.scrollHeight > box.clientHeight) {
        Object.assign(box, { tabIndex: 0, role: "group", ariaLabel: "A table that scrolls" });
      } else {
        ["tabindex", "role", "aria-label"].forEach(name => box.removeAttribute(name));
      }
    }
  });
  document.querySelectorAll(".scroll, .scroll > table").forEach(element => watcher.observe(element));
}
