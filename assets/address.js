// The address is the whole state of a view. Controls write to it, and links carry its scope along.
(function () {
  const SCOPE = ["data", "list", "start", "end"];
  // The overview, the comparison and the bank pages share these too, so that a bank shows the same numbers on all.
  const BRIEFING = ["confidence", "window", "draws", "seed"];
  const isBriefing = (url) => ["", "bank", "compare"].includes(url.pathname.split("/")[1]);
  const dash = (window.dash_clientside = window.dash_clientside || {});
  let visit = 0;
  let drawnVisit = 0;

  const queryOf = (url) => Object.fromEntries(new URLSearchParams(url.search));
  const currentRoute = () => ({ path: location.pathname, query: queryOf(location), visit: ++visit });
  const drawPage = () => dash.set_props("route", { data: currentRoute() });

  function addressOf(path, query) {
    const search = new URLSearchParams(query).toString();
    return search ? `${path}?${search}` : path;
  }

  // The query, with the bank of a bank's page.
  function place() {
    const [, page, ...bank] = location.pathname.split("/");
    return { ...queryOf(location), ...(page === "bank" && bank[0] && { bank: decodeURIComponent(bank.join("/")) }) };
  }

  function followed(here) {
    const stated = document.querySelector(".masthead")?.dataset;
    const names = stated?.followed.split(",") ?? [];
    return names.filter((name) => name !== "measure" || JSON.parse(stated.measures).includes(here.measure));
  }

  function scoped(href, keeps = []) {
    const url = new URL(href, location.href);
    const query = queryOf(url);
    const briefing = isBriefing(location) && isBriefing(url) ? BRIEFING : [];
    const here = place();
    const carried = "data" in query ? [] : [...SCOPE, ...keeps, ...briefing, ...followed(here)];
    if (url.pathname.startsWith("/bank/")) delete here.bank;
    const scope = Object.entries(here).filter(([name]) => carried.includes(name));
    return addressOf(url.pathname, { ...Object.fromEntries(scope), ...query }) + url.hash;
  }

  function go(address) {
    history.replaceState({ scrolled: scrollY }, "");
    history.pushState(null, "", address);
    window.scrollTo(0, 0);
    drawPage();
  }

  // The browser would restore the position before the page is drawn again, and so lose it.
  function returnTo(scrolled, since = visit, until = Date.now() + 15000) {
    if (visit !== since || Date.now() > until) return;
    const isBack = drawnVisit === since && document.documentElement.scrollHeight - innerHeight >= scrolled;
    if (isBack) window.scrollTo(0, scrolled);
    else setTimeout(returnTo, 50, scrolled, since, until);
  }

  function drawn(address) {
    drawnVisit = address.visit;
    const data = encodeURIComponent(address.query.data ?? "");
    document.cookie = `sibrank-data=${data}; path=/; max-age=${data ? 365 * 86400 : 0}; samesite=lax`;
    window.dispatchEvent(new Event("sibrank-drawn"));
    return dash.no_update;
  }

  function findBank(event) {
    const box = event.target;
    if (box.name !== "find-bank" || !box.value.trim()) return;
    const isPicked = event.type === "input" && [undefined, "insertReplacementText"].includes(event.inputType);
    if (isPicked || event.key === "Enter") go(scoped(`/bank/${encodeURIComponent(box.value.trim())}`));
  }
  document.addEventListener("focusin", ({ target: { name, list } }) => {
    if (name === "find-bank") list.replaceChildren(...JSON.parse(list.dataset.banks).map(([bank, label]) => new Option(label, bank)));
  });
  document.addEventListener("input", findBank);
  document.addEventListener("keydown", findBank);

  // Rewrites the link as it is reached, so that opening it in a new tab keeps the scope too.
  function pageLink(event) {
    const link = event.target.closest?.('a[href^="/"]:not([download]):not([data-reload])');
    if (!link) return null;
    if (link.getAttribute("href") !== link.dataset.scoped) link.dataset.target = link.getAttribute("href");
    link.dataset.scoped = scoped(link.dataset.target, link.dataset.keeps?.split(","));
    link.setAttribute("href", link.dataset.scoped);
    return link;
  }

  document.addEventListener("mouseover", pageLink);
  document.addEventListener("focusin", pageLink);
  document.addEventListener("click", (event) => {
    const link = pageLink(event);
    if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    go(link.getAttribute("href"));
  });
  window.addEventListener("popstate", (event) => {
    drawPage();
    if (event.state?.scrolled) returnTo(event.state.scrolled);
  });

  function changedInputs() {
    const context = dash.callback_context;
    const changed = context.triggered.map(({ prop_id }) => prop_id.slice(0, prop_id.lastIndexOf(".")));
    return context.inputs_list.flat().filter(({ id }) => changed.includes(idText(id)));
  }

  const idText = (id) => JSON.stringify(id, Object.keys(id).sort());

  const isDate = (text) => new Date(text).toJSON()?.slice(0, 10) === text;

  function writeAddress(_values, _dates, address) {
    if (address.visit !== visit) return dash.no_update;
    const query = { ...address.query };
    for (const { id, value } of changedInputs()) {
      const name = id.control ?? id.date;
      let text = String(value ?? "").trim();
      // In a box that shows 40%, 45 can only mean 45%.
      if (/^[\d.]+%$/.test(id.default) && Number(text.replace(",", ".")) >= 1) text += "%";
      // A picker cannot show a bad date from a link. Dropping it would pass off another date's result.
      if (id.date && text === "" && name in query && !isDate(query[name])) continue;
      if (text === "" || text === id.default) delete query[name];
      else query[name] = text;
    }
    const bank = changedInputs().find(({ id }) => id.control === "bank");
    if (bank && address.path.split("/")[1] === "bank") {
      // On a bank's page the bank belongs in the path, and the title changes with it.
      delete query.bank;
      const path = `/bank/${encodeURIComponent(bank.value)}`;
      if (path !== address.path) go(addressOf(path, query));
      return dash.no_update;
    }
    const next = addressOf(address.path, query);
    if (next === addressOf(address.path, address.query)) return dash.no_update;
    const dataControl = dash.callback_context.inputs_list[0].find(({ id }) => id.control === "data").id;
    if ((query.data ?? dataControl.default) !== (address.query.data ?? dataControl.default)) {
      // Lists, dates and settings belong to the data set that they were chosen for.
      const kept = Object.entries(query).filter(([name]) => name === "data" || name === "view");
      go(addressOf(address.path, Object.fromEntries(kept)));
      return dash.no_update;
    }
    history.replaceState(null, "", next);
    if (SCOPE.some((name) => query[name] !== address.query[name])) dash.set_props("scope", { data: { ...address, query } });
    return { ...address, query };
  }

  // A click on a chart, or a move of a slider, sets the menu of the same name.
  function followPointer() {
    const menus = dash.callback_context.states_list[0];
    for (const { id, value } of changedInputs()) {
      const menu = menus.find((candidate) => candidate.id.control === (id.slider ?? id.selects));
      const picked = id.slider ? menu?.value[value]?.value : [value?.points[0].customdata].flat()[0];
      if (picked == null) continue;
      if (menu?.value.some((option) => option.value === String(picked))) {
        dash.set_props(menu.id, { value: String(picked) });
      } else if (!menu && id.selects === "bank") {
        go(scoped(`/bank/${encodeURIComponent(picked)}`));
      }
    }
  }

  dash.sibrank = {
    openFirstPage: currentRoute,
    drawPage,
    drawn,
    writeAddress,
    followPointer,
    searchGrid: (text, options) => ({ ...options, quickFilterText: text || "" }),
  };
  window.sibrank = { go: (href) => go(scoped(href)) };
})();
