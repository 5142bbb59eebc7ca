// Talking to the server, and showing progress meanwhile.

const status = document.getElementById("status");
const PATIENCE = 400; // Milliseconds before work counts as long.
const pending = new Set();

/** A refusal, with the server's own markup for it if there is any. */
export class Refusal extends Error {
  constructor(message, html = null) {
    super(message);
    this.html = html;
  }
}

const gone = () => new Refusal("The app has stopped. Start it again with: unseen app");

function showProgress() {
  const task = [...pending].findLast((task) => task.isLong);
  status.hidden = !task;
  if (!task) return;
  const [title, bar] = status.children;
  if (title.textContent !== task.title) title.textContent = task.title;
  if (task.share) bar.value = task.share;
  else bar.removeAttribute("value");
}

async function withProgress(title, work, poll = async () => {}) {
  const task = { title, id: crypto.randomUUID() };
  const tick = async () => {
    if (!pending.has(task)) return;
    task.isLong = true;
    await Promise.all([showProgress(), poll(task).catch(() => {})]);
    setTimeout(tick, PATIENCE);
  };
  pending.add(task);
  setTimeout(tick, PATIENCE);
  try {
    return await work(task);
  } finally {
    pending.delete(task);
    showProgress();
  }
}

/** The body of a GET, as "text" or as a "blob". */
export function get(url, title, as = "text") {
  const work = async (task) => {
    const response = await fetch(url, { headers: { "X-Task": task.id } }).catch(() => {
      throw gone();
    });
    if (response.ok) return response[as]();
    throw new Refusal(response.statusText, await response.text());
  };
  return withProgress(title, work, async (task) => {
    task.share = Number(await (await fetch(`progress/${task.id}`)).text());
  });
}

/** The key under which the server holds the file. */
export function upload(file, name) {
  const { mostBytes, tooLarge } = document.body.dataset;
  if (file.size > Number(mostBytes)) return Promise.reject(new Refusal(tooLarge));
  const work = (task) =>
    new Promise((resolve, reject) => {
      const request = new XMLHttpRequest(); // Unlike fetch, it tells how much is sent.
      request.open("POST", `upload?${new URLSearchParams({ name })}`);
      request.upload.onprogress = (event) => (task.share = event.loaded / event.total);
      request.onload = () =>
        request.status === 200
          ? resolve(request.responseText)
          : reject(new Refusal(request.statusText, request.responseText));
      request.onerror = () =>
        reject(new Refusal("It could not be opened. Zip a folder first, and check that the app is running."));
      request.send(file);
    });
  return withProgress(`Opening ${name}`, work);
}
