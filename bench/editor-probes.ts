// Scripts that keep the time inside the browser, where the driver's own delays do not count.

/** Runs in every frame. Notes in `marks` the last click, the first drawn cells and the end of the scan. */
export const STOPWATCH = `{
  const marks = (globalThis.marks = {});
  addEventListener('mousedown', () => (marks.click = Date.now()), true);
  // A webview's outer frame watches the page inside it, from when that is shown.
  const watch = () => {
    const page = document.querySelector('#active-frame')?.contentDocument;
    if (page?.querySelector('[role=gridcell]')?.textContent) marks.first ??= Date.now();
    if (marks.first && /^[\\d,]+ row/.test(page?.querySelector('.footer .size')?.textContent)) marks.all = Date.now();
    else requestAnimationFrame(watch);
  };
  if (window !== top && parent === top) watch();
}`;

const SET_UP = `
  const view = document.querySelector('.slick-viewport-top.slick-viewport-right');
  const frame = () => new Promise(requestAnimationFrame);
  const drawn = () => {
    const { left, top, bottom } = view.getBoundingClientRect();
    const rows = [top + 2, bottom - 20].map((y) => document.elementFromPoint(left + 5, y).closest('.slick-row'));
    return rows.every((row) => row?.textContent);
  };`;

/** Jumps to places all over the file, and gives the time until each one's rows are drawn. */
export const JUMP = `async (count) => {${SET_UP}
  const times = [];
  while (times.length < count) {
    await frame();
    const start = performance.now();
    view.scrollTop = (((times.length + 1) * 0.618034) % 1) * (view.scrollHeight - 2 * view.clientHeight);
    do await frame();
    while (!drawn());
    times.push(performance.now() - start);
  }
  return times;
}`;

/** Scrolls steadily, and gives each frame's time and the number of frames with rows missing. */
export const SCROLL = `async (count) => {${SET_UP}
  const frames = [];
  let blank = 0;
  for (let last = await frame(); frames.length < count; ) {
    view.scrollTop += 66;
    const now = await frame();
    frames.push(now - last);
    last = now;
    if (!drawn()) blank++;
  }
  return { frames, blank };
}`;
