// Hovering or tapping a point shows its text, and lights up all the points and rows of its run.
// Without scripts, the browser shows the same text from each target's <title>.
{
  const tip = document.body.appendChild(document.createElement("div"));
  tip.id = "tip";
  tip.hidden = true;
  tip.setAttribute("role", "tooltip");

  for (const title of document.querySelectorAll(".targets title")) {
    title.parentNode.dataset.tip = title.textContent;
    title.remove(); // or the browser would show it too
  }

  const light = run => {
    document.querySelectorAll(".lit").forEach(element => element.classList.remove("lit"));
    if (run) document.querySelectorAll(`[data-run="${run}"]`).forEach(element => element.classList.add("lit"));
  };

  const point = event => {
    const target = event.target.closest("[data-tip], [data-run]");
    light(target?.dataset.run);
    tip.hidden = !target?.dataset.tip;
    if (tip.hidden) return;
    tip.textContent = target.dataset.tip;
    const rightmost = document.documentElement.clientWidth - tip.offsetWidth - 4;
    tip.style.left = `${Math.max(0, Math.min(event.pageX + 12, rightmost))}px`;
    tip.style.top = `${Math.max(0, event.pageY - tip.offsetHeight - 12)}px`;
  };

  document.addEventListener("pointerover", point);
  document.addEventListener("pointerdown", point);
}
