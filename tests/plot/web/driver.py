"""A tab of a real browser, with the few things that the tests of the page do in it."""

import time

_REST_SECONDS = 0.2
# Records what is written on each canvas since it was last cleared, as [text, x, y, width].
_WATCH_WRITING = """
const pen = CanvasRenderingContext2D.prototype, { fillText, scale } = pen;
pen.scale = function (...ratios) {
  this.canvas.written = [];
  scale.apply(this, ratios);
};
pen.fillText = function (text, x, y) {
  this.canvas.written.push([text, x, y, this.measureText(text).width]);
  window.lastWritten = this.canvas.written;
  fillText.call(this, text, x, y);
};
"""
_FINGERS_ARE_AT = """(points) => {
  const { left, top } = canvas.getBoundingClientRect(), fingers = [...pressed.values()];
  const isAt = ([x, y]) => fingers.some((finger) => distance(finger, [x - left, y - top]) < 1);
  return fingers.length === points.length && points.every(isAt);
}"""
_ON_PAGE = """(name) => {
  const { left, top } = canvas.getBoundingClientRect();
  const [u, v] = toScreen(pointOf(graph.names.indexOf(name)));
  return [left + u, top + v];
}"""


class Tab:
    """A Playwright page that notes every error and every request that leaves the disk."""

    def __init__(self, browser, width, height, **options):
        self.size, self.problems = {"width": width, "height": height}, []
        self.page = browser.new_page(viewport=self.size, **options)
        self.page.add_init_script(_WATCH_WRITING)
        self.page.on("pageerror", lambda error: self.problems.append(error))
        self.page.on("request", self._note_request)

    def _note_request(self, request):
        if not request.url.startswith(("file:", "blob:")):
            self.problems.append(request.url)

    def __getattr__(self, name):
        return getattr(self.page, name)

    def open(self, path):
        self.page.set_viewport_size(self.size)
        self.page.goto(path.resolve().as_uri())
        self.until("typeof camera === 'undefined' || camera.width === canvas.clientWidth")
        return self

    def until(self, state):
        """Wait for an expression to be true on the page."""
        self.page.wait_for_function(f"() => {state}")

    def settle(self):
        self.evaluate("new Promise((done) => requestAnimationFrame(() => setTimeout(done)))")

    def find(self, text):
        self.fill("#search", text)
        self.press("#search", "Enter")

    def texts(self, selector):
        return self.locator(selector).all_inner_texts()

    def column(self, heading):
        return self.texts(f"#table td:nth-child({self.texts('#table th').index(heading) + 1})")

    def box(self, selector):
        return self.locator(selector).first.bounding_box()

    def where(self, name):
        return self.evaluate(_ON_PAGE, name)

    def zoom(self):
        return self.evaluate("camera.zoom")

    def written(self):
        return self.evaluate("canvas.written")

    def keys(self, *keys):
        for key in keys:
            self.keyboard.press(key)

    def has_focus(self, selector):
        return self.evaluate("(selector) => document.activeElement.matches(selector)", selector)

    def focused_text(self):
        return self.evaluate("document.activeElement.innerText")

    def pasted(self):
        """Paste the clipboard into a new field, and give its text."""
        self.evaluate("document.body.appendChild(document.createElement('textarea')).focus()")
        self.keys("ControlOrMeta+v")
        return self.evaluate("document.activeElement.value")

    def touch(self, *steps):
        """Put fingers on the first step's points, move them through the others, and lift them."""
        session = self.context.new_cdp_session(self.page)
        kinds = ["touchStart", *["touchMove"] * (len(steps) - 1), "touchEnd"]
        # Fingers that leave at speed start a fling, and the next tap would only stop that.
        start = time.time()
        times = [*(start + 0.001 * step for step in range(len(steps))), start + _REST_SECONDS]
        for kind, points, at in zip(kinds, [*steps, []], times, strict=True):
            fingers = [{"x": x, "y": y, "id": finger} for finger, (x, y) in enumerate(points)]
            event = {"type": kind, "touchPoints": fingers, "timestamp": at}
            session.send("Input.dispatchTouchEvent", event)
            # Each step has arrived before the next is sent, so none is merged with another.
            self.page.wait_for_function(_FINGERS_ARE_AT, arg=[list(point) for point in points])
