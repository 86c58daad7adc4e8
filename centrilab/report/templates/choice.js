// The run that is pointed at, and the one that is chosen. Both are marked in every figure and table.
const choice = (() => {
  const bar = document.getElementById("choice");
  const [words, link, clear] = bar.children;
  const marked = { lit: "", chosen: "" };

  const mark = (kind, run) => {
    if (marked[kind] === run) return;
    marked[kind] = run;
    document.querySelectorAll(`.${kind}`).forEach(element => element.classList.remove(kind));
    if (run) document.querySelectorAll(`[data-run="${run}"], #run-${run}`).forEach(element => element.classList.add(kind));
  };

  const nameOf = run => {
    const row = document.querySelector(`tr[data-run="${run}"]`);
    const [first, second] = row?.cells ?? [];
    if (row?.closest(".listing")) return `Run ${second.textContent}, trial ${first.textContent}`;
    if (row) return `Run ${first.textContent}`;
    const other = document.querySelector(`.targets [data-run="${run}"]`) ?? document.querySelector(`#run-${run} summary`);
    return (other?.dataset.tip ?? other?.textContent)?.split("\n")[0];
  };

  const choose = wanted => {
    const name = wanted && nameOf(wanted);
    const run = name ? wanted : "";
    mark("chosen", run);
    document.querySelectorAll("tr[aria-current]").forEach(row => row.removeAttribute("aria-current"));
    document.querySelectorAll("tr.chosen").forEach(row => row.setAttribute("aria-current", "true"));
    remember({ chosen: run });
    bar.hidden = !run;
    if (!run) return;
    words.textContent = `Chosen: ${name}`;
    const sheet = document.getElementById(`run-${run}`) ? `#run-${run}` : document.querySelector(`a[href$="#run-${run}"]:not(#choice a)`)?.href;
    link.hidden = !sheet;
    if (sheet) link.href = sheet;
  };

  // Opens what the address names, and gives its run if it is a result sheet.
  const reveal = fragment => {
    const named = document.getElementById(fragment.slice(1));
    const closed = named?.closest("details:not([open])");
    if (closed) {
      closed.open = true;
      named.scrollIntoView();
    }
    return named && /^#run-(\w+)$/.exec(fragment)?.[1];
  };

  const follow = fragment => {
    const run = reveal(fragment);
    if (run) choose(run);
  };

  clear.addEventListener("click", () => choose(""));
  document.addEventListener("keydown", event => {
    const emptiesFilter = event.target.matches("input") && event.target.value;
    if (event.key === "Escape" && !emptiesFilter) choose("");
  });
  addEventListener("hashchange", () => follow(location.hash));
  document.addEventListener("click", event => {
    const fragment = event.target.closest('a[href^="#"]')?.hash;
    if (fragment === location.hash) follow(fragment); // there is no hashchange then
  });
  const named = reveal(location.hash);
  choose(remembered.chosen ?? named);

  return {
    get run() { return marked.chosen; },
    light: run => mark("lit", run ?? ""),
    toggle: run => run && choose(run === marked.chosen ? "" : run),
  };
})();
