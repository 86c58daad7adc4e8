// What the reader has chosen, sorted and filtered. It is kept in the page's history, for Back and for a reload.
document.documentElement.classList.add("has-scripts");
const remembered = { ...history.state };

function remember(changes) {
  Object.assign(remembered, changes);
  try {
    history.replaceState(remembered, "");
  } catch {
    // A browser may refuse, as after many changes in a row. The page then works without a memory.
  }
}

addEventListener("hashchange", () => remember({}));
