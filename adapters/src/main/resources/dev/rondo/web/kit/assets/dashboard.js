// Comforts only: every page also works without this script.

// Shows a field only while the one that it depends on has a fitting value.
function showFittingFields(form) {
  const values = new FormData(form);
  for (const part of form.querySelectorAll("[data-when]")) {
    part.hidden = !part.dataset.is.split(" ").includes(values.get(part.dataset.when));
  }
}

for (const form of document.querySelectorAll("form.form")) {
  showFittingFields(form);
  form.addEventListener("change", () => showFittingFields(form));
  form.addEventListener("submit", () => form.setAttribute("aria-busy", "true"));
  addEventListener("pageshow", () => form.removeAttribute("aria-busy"));
  if (form.dataset.automatic) {
    form.requestSubmit();
  }
}

for (const menu of document.querySelectorAll("details.menu")) {
  addEventListener("click", (event) => (menu.open &&= menu.contains(event.target)));
  menu.addEventListener("keydown", (event) => {
    if (event.key === "Escape") {
      menu.open = false;
      menu.querySelector("summary").focus();
    }
  });
}

for (const button of document.querySelectorAll("[data-copy]")) {
  button.hidden = !navigator.clipboard;
  button.addEventListener("click", async () => {
    await navigator.clipboard.writeText(button.previousElementSibling.textContent);
    button.textContent = "Copied";
  });
}

// On a phone the menu is one row, which scrolls.
for (const current of document.querySelectorAll("nav [aria-current]")) {
  const row = current.closest("nav");
  row.scrollLeft = current.offsetLeft - (row.clientWidth - current.clientWidth) / 2;
}

// Waits for the signal of a live block, which is 204 while nothing has happened, and then draws the page again.
async function follow() {
  for (let live; (live = document.querySelector("[data-signal]")); ) {
    let pause = 500;
    try {
      const signal = await fetch(live.dataset.signal);
      if (signal.redirected) {
        return location.reload();
      }
      if (signal.status === 200) {
        await redraw();
      } else if (!signal.ok) {
        pause = 5000;
      }
    } catch {
      pause = 5000;
    }
    await new Promise((resume) => setTimeout(resume, pause));
  }
}

async function redraw() {
  const reply = await fetch(location.href);
  if (reply.status >= 429) {
    throw new Error(reply.statusText);
  }
  const fresh = new DOMParser().parseFromString(await reply.text(), "text/html");
  const focused = document.activeElement.closest("main a")?.getAttribute("href");
  document.querySelector("main").replaceWith(fresh.querySelector("main"));
  if (focused) {
    document.querySelector(`main a[href="${CSS.escape(focused)}"]`)?.focus({ preventScroll: true });
  }
}

follow();
