// The Data page: streams files to the server, sends its forms to /manage/, and says what happened.
(function () {
  const PATIENCE = 10 * 60 * 1000;
  let busy = false;
  let sending = null;
  let fading = null;

  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const words = make("span", { role: "status" });
  const bar = make("progress", { ariaLabel: "Progress" });
  const close = make("button", { className: "tool", onclick: () => (sending ? sending.abort() : say("")) });
  const notice = make("div", { className: "notice silent" });
  notice.append(words, bar, close);
  document.body.append(notice);

  // `kind` is done, busy or failed. The notice lies outside the page, so that it outlasts a redraw.
  function say(text, kind = "done", fraction = null) {
    clearTimeout(fading);
    if (words.textContent !== text) words.textContent = text;
    notice.className = `notice ${text ? kind : "silent"}`;
    bar.hidden = kind !== "busy";
    if (fraction === null) bar.removeAttribute("value");
    else bar.value = fraction;
    close.textContent = kind === "busy" ? "Cancel" : "Close";
    close.hidden = !text || (kind === "busy" && fraction === null);
    if (text && kind === "done") fading = setTimeout(() => say(""), 6000);
  }

  function refusal(status) {
    if (status === 401 || status === 403) return "You may not change data here. Sign in as an analyst.";
    if (status === 413) return "That is larger than the server takes. Supply a part of the data.";
    return `The server answered with error ${status}. Saved data are as they were.`;
  }

  function send(method, address, body, type, onProgress) {
    return new Promise((resolve, reject) => {
      const request = new XMLHttpRequest();
      request.open(method, address);
      request.responseType = "json";
      request.setRequestHeader("Content-Type", type);
      if (onProgress) (sending = request).upload.onprogress = (event) => onProgress(event.loaded);
      request.onloadend = () => (sending = null);
      request.onabort = () => reject(new Error("Cancelled. Saved data are as they were."));
      request.onerror = () => reject(new Error("The server cannot be reached, or the file cannot be read."));
      request.onload = () => {
        const reply = request.response;
        if (reply?.message) resolve(reply);
        else reject(new Error(reply?.error ?? refusal(request.status)));
      };
      request.send(body);
    });
  }

  const act = (action, fields) => send("POST", `/manage/${action}`, JSON.stringify(fields), "application/json");
  const currentVisit = () => document.querySelector(".data-page")?.dataset.visit;

  function redraw(changes = {}) {
    const url = new URL(location.href);
    for (const [name, value] of Object.entries(changes)) {
      if (name === "page") url.pathname = value;
      else if (value) url.searchParams.set(name, value);
      else url.searchParams.delete(name);
    }
    if (url.href !== location.href) history.pushState(null, "", url);
    const before = currentVisit();
    window.dispatchEvent(new PopStateEvent("popstate"));
    return drawnAfter(before);
  }

  // Ends with the very change that `isDone` awaits. A poll would leave a gap, in which the new page could be used
  // while this script still counted as busy, and had yet to move the focus.
  function until(isDone) {
    return new Promise((resolve) => {
      const end = () => {
        observer.disconnect();
        clearTimeout(deadline);
        resolve();
      };
      const observer = new MutationObserver(() => isDone() && end());
      const deadline = setTimeout(end, PATIENCE);
      observer.observe(document.body, { childList: true, subtree: true, attributeFilter: ["data-visit"] });
    });
  }

  // A redraw takes the keyboard's focus away, so it is put on what is new.
  async function drawnAfter(before) {
    await until(() => currentVisit() !== before && !document.querySelector(".data-page .reading"));
    window.scrollTo(0, 0);
    (document.querySelector("[data-focus]") ?? document.querySelector("main"))?.focus({ preventScroll: true });
  }

  // One change at a time. `work` resolves to the server's last reply.
  async function run(text, work) {
    if (busy) return;
    busy = true;
    say(text || "Working…", "busy");
    try {
      const reply = await work();
      if (document.querySelector(".data-page")) await redraw(reply.query);
      say(reply.message);
    } catch (error) {
      say(error.message, "failed");
    } finally {
      busy = false;
    }
  }

  function fieldsOf(form, submitter) {
    const fixed = [...form.attributes].filter(({ name }) => name.startsWith("data-field-"));
    const named = fixed.map(({ name, value }) => [name.slice("data-field-".length), value]);
    return Object.fromEntries([...named, ...new FormData(form, submitter)]);
  }

  function checked(files) {
    const most = Number(document.querySelector(".data-page").dataset.mostBytes);
    const total = files.reduce((sum, file) => sum + file.size, 0);
    if (total > most) throw new Error(`The limit is ${most / 1e6} MB, and this is more. Supply a part of the data.`);
    if (new Set(files.map((file) => file.name)).size < files.length) {
      throw new Error("Two of the files have the same name. Rename one, or upload their folders as a zip.");
    }
    return total || 1;
  }

  async function stream(draft, files, total) {
    let sent = 0;
    for (const file of files) {
      const show = (loaded) => say(`Uploading ${file.name}`, "busy", (sent + loaded) / total);
      const address = `/manage/upload/${draft}?name=${encodeURIComponent(file.name)}`;
      show(0);
      await send("PUT", address, file, "application/octet-stream", show);
      sent += file.size;
    }
  }

  function upload(zone, files) {
    if (!files.length) return;
    run("Uploading…", async () => {
      const total = checked(files);
      const draft = zone.dataset.draft ?? (await act("start", { id: zone.dataset.extends ?? "" })).query.draft;
      try {
        await stream(draft, files, total);
      } catch (error) {
        await (zone.dataset.draft ? redraw() : act("discard", { draft }).catch(() => {}));
        throw error;
      }
      say("Reading…", "busy");
      if (zone.dataset.drop === "list") return act("save-list", { ...fieldsOf(zone.querySelector("form")), draft });
      return { message: `Uploaded ${files.length === 1 ? files[0].name : `${files.length} files`}.`, query: { draft } };
    });
  }

  function choose(zone) {
    const input = make("input", { type: "file", multiple: zone.dataset.drop !== "list" });
    input.onchange = () => upload(zone, [...input.files]);
    input.click();
  }

  function openCorrection(source) {
    const fold = document.getElementById("correct-file");
    fold.open = true;
    fold.querySelector("[name=file]").value = source;
    fold.querySelector("[name=role]").focus();
  }

  document.addEventListener("submit", (event) => {
    const form = event.target;
    if (!form.matches("form[data-action]")) return;
    event.preventDefault();
    const fields = fieldsOf(form, event.submitter);
    run(form.dataset.busy, () => act(form.dataset.action, fields));
  });

  document.addEventListener("click", ({ target }) => {
    if (target.matches("[data-choose]")) choose(target.closest("[data-drop]"));
    if (target.matches("[data-correct]")) openCorrection(target.dataset.correct);
    if (target.matches("[data-close]")) {
      const fold = target.closest("details");
      fold.open = false;
      fold.querySelector("summary").focus();
    }
  });

  // A file dropped beside a zone goes to the page's own, rather than making the browser leave the page.
  function zoneFor(event) {
    if (!event.dataTransfer?.types.includes("Files")) return null;
    return event.target.closest?.("[data-drop]") ?? document.querySelector("[data-drop]:not([data-extends])");
  }

  const unmark = () => document.querySelector(".dropping")?.classList.remove("dropping");
  document.addEventListener("dragleave", unmark);
  document.addEventListener("dragover", (event) => {
    const zone = zoneFor(event);
    if (!zone) return;
    event.preventDefault();
    zone.classList.add("dropping");
  });
  document.addEventListener("drop", (event) => {
    const zone = zoneFor(event);
    if (!zone) return;
    event.preventDefault();
    unmark();
    if ([...event.dataTransfer.items].some((item) => item.webkitGetAsEntry()?.isDirectory)) {
      say("That is a folder. Drop the files in it, or a zip of it.", "failed");
    } else upload(zone, [...event.dataTransfer.files]);
  });
  say("");

  // The matches on show are those of the list in the menu above, so a change there draws them anew.
  const dash = (window.dash_clientside = window.dash_clientside || {});
  dash.dataPage = {
    followList(address, checked) {
      if ((address.query.list ?? "") !== checked) window.dispatchEvent(new PopStateEvent("popstate"));
      return dash.no_update;
    },
  };
})();
