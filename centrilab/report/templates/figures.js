// A figure's tip, for the target nearest to the pointer or reached by the arrow keys.
// Without scripts, the browser shows the same text from each target's <title>.
{
  const tip = document.getElementById("tip");
  const RING = 5; // in the figure's units: within this a point wins over any line, and the chosen run's over others
  const BAND = 3; // the same for the chosen run's line, among lines
  const REACH = { mouse: 14, touch: 24 }; // pixels
  const SAME = 1.5; // pixels: targets that are closer cannot be pointed at apart, so the tip names them all
  const IN_FULL = 3;
  const BY_NAME = 12;
  const KEYS = "← → next point, ↑ ↓ next run, Enter chooses it";
  let pointed = null;

  const read = shape => {
    const title = shape.querySelector("title");
    shape.dataset.tip = title.textContent;
    title.remove(); // or the browser would show it too
    const isPoint = shape.matches("circle");
    const numbers = isPoint ? `${shape.getAttribute("cx")},${shape.getAttribute("cy")}` : shape.getAttribute("points");
    const corners = numbers.split(" ").map(pair => pair.split(",").map(Number));
    return { shape, isPoint, corners, run: shape.dataset.run, text: shape.dataset.tip };
  };

  // The place on a target that is nearest to (x, y), and how far away it is.
  const approach = (target, [x, y]) => {
    let best = { distance: Infinity };
    target.corners.forEach(([x0, y0], index) => {
      const [x1, y1] = target.corners[index + 1] ?? [x0, y0];
      const along = ((x - x0) * (x1 - x0) + (y - y0) * (y1 - y0)) / ((x1 - x0) ** 2 + (y1 - y0) ** 2);
      const share = Math.min(Math.max(along || 0, 0), 1);
      const place = [x0 + share * (x1 - x0), y0 + share * (y1 - y0)];
      const distance = Math.hypot(x - place[0], y - place[1]);
      if (distance < best.distance) best = { target, place, distance, pointer: [x, y] };
    });
    return best;
  };

  const nearest = (figure, event) => {
    const toScreen = figure.group.getScreenCTM();
    const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(toScreen.inverse());
    const isFinger = event.pointerType === "touch";
    const reach = Math.max(RING, REACH[isFinger ? "touch" : "mouse"] / toScreen.a);
    const rank = ({ target, distance }) => {
      const isChosen = target.run === choice.run;
      if (target.isPoint && distance <= RING) return isChosen ? 0 : 1;
      if (target.isPoint && isFinger && distance <= reach / 2) return 1;
      return isChosen && distance <= BAND ? 2 : 3;
    };
    return figure.targets
      .map(target => approach(target, [x, y]))
      .filter(hit => hit.distance <= reach)
      .sort((a, b) => rank(a) - rank(b) || a.distance - b.distance)[0];
  };

  // The target's text, and that of all that lie at its place or under the pointer. A run's markers that overlap
  // at one x, such as its yields by two methods, are given together.
  const describe = (figure, { target, place, pointer = place }) => {
    const same = SAME / figure.group.getScreenCTM().a;
    const others = figure.targets.filter(other => {
      if (other.isPoint !== target.isPoint) return false;
      const isTwin = other.isPoint && other.run === target.run && other.corners[0][0] === place[0];
      return approach(other, place).distance <= (isTwin ? RING : same) || approach(other, pointer).distance <= same / 2;
    });
    const texts = [...new Set([target, ...others].map(one => one.text))];
    const names = [...new Set(texts.slice(IN_FULL).map(text => text.split("\n")[0]))];
    if (names.length > BY_NAME) names.push(`and ${names.splice(BY_NAME).length} more`);
    const parts = [...texts.slice(0, IN_FULL), ...(names.length ? [names.join("; ")] : [])];
    return parts.join("\n\nAlso here: ");
  };

  const hide = () => {
    pointed?.classList.remove("pointed");
    pointed = null;
    tip.hidden = true;
  };

  const show = (figure, hit, hint) => {
    hide();
    choice.light(hit?.target.run);
    if (!hit) return;
    pointed = hit.target.shape;
    pointed.classList.add("pointed");
    tip.textContent = describe(figure, hit) + (hint ? `\n\n${hint}` : "");
    tip.hidden = false;
    const { x, y } = new DOMPoint(...hit.place).matrixTransform(figure.group.getScreenCTM());
    const rightmost = document.documentElement.clientWidth - tip.offsetWidth - 4;
    const above = y - tip.offsetHeight - 14;
    tip.style.left = `${scrollX + Math.max(0, Math.min(x + 12, rightmost))}px`;
    tip.style.top = `${scrollY + (above < 0 ? y + 18 : above)}px`;
  };

  const followPointer = (figure, svg) => {
    let pressed; // a click's own place is rounded to whole pixels
    svg.addEventListener("pointermove", event => event.pointerType !== "touch" && show(figure, nearest(figure, event)));
    svg.addEventListener("pointerleave", event => event.pointerType !== "touch" && show(figure));
    svg.addEventListener("pointerdown", event => { pressed = nearest(figure, event); });
    svg.addEventListener("click", () => {
      choice.toggle(pressed?.target.run);
      show(figure, pressed);
    });
  };

  // The figure is one tab stop. Its targets are visited run by run, points before lines.
  const followKeys = (figure, holder) => {
    const points = figure.targets.filter(target => target.isPoint);
    const lines = figure.targets.filter(target => !target.isPoint);
    const byRun = new Map();
    for (const target of [...points, ...lines]) {
      const key = target.run ?? target;
      if (!byRun.has(key)) byRun.set(key, []);
      byRun.get(key).push(target);
    }
    const groups = [...byRun.values()];
    const order = groups.flat();
    const current = () => order.findIndex(target => target.shape === pointed);
    const visit = (target, hint) => {
      const { corners } = target;
      const [before, after] = [corners[(corners.length - 1) >> 1], corners[corners.length >> 1]];
      show(figure, { target, place: before.map((value, axis) => (value + after[axis]) / 2) }, hint);
    };
    const first = () => order.find(target => target.run === choice.run) ?? order[0];

    holder.tabIndex = 0;
    holder.setAttribute("role", "application");
    holder.setAttribute("aria-roledescription", "figure");
    holder.setAttribute("aria-describedby", "tip");
    holder.addEventListener("focus", () => holder.matches(":focus-visible") && visit(first(), KEYS));
    holder.addEventListener("blur", () => current() >= 0 && show(figure));
    holder.addEventListener("keydown", event => {
      if (event.altKey || event.ctrlKey || event.metaKey) return;
      const index = current();
      const group = groups.findIndex(members => members.includes(order[index]));
      const next = {
        ArrowRight: order[(index + 1) % order.length],
        ArrowLeft: order.at(index - 1),
        ArrowDown: groups[(group + 1) % groups.length][0],
        ArrowUp: groups.at(group - 1)?.[0],
        Home: order[0],
        End: order.at(-1),
        Enter: order[index],
        " ": order[index],
      };
      if (!(event.key in next)) return;
      event.preventDefault();
      if (["Enter", " "].includes(event.key)) choice.toggle(order[index]?.run);
      visit(index < 0 ? first() : next[event.key]);
    });
  };

  for (const group of document.querySelectorAll(".targets")) {
    const figure = { group, targets: [...group.children].map(read) };
    if (!figure.targets.length) continue;
    const svg = group.ownerSVGElement;
    followPointer(figure, svg);
    followKeys(figure, svg.closest("[role=img]") ?? svg);
  }

  const dismiss = () => {
    hide();
    choice.light();
  };
  document.addEventListener("pointerdown", event => event.target.closest("svg") || dismiss());
  document.addEventListener("keydown", event => event.key === "Escape" && dismiss());
  addEventListener("resize", dismiss);
}
