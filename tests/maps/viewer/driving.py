"""Reading and working the viewer as a user does."""

import io
import time
from urllib.parse import parse_qsl, urlsplit

from PIL import Image
from playwright.sync_api import expect

PATIENCE_MS = 30_000
LAPTOP = {"width": 1366, "height": 660}
PHONE = {"viewport": {"width": 360, "height": 700}, "is_mobile": True, "has_touch": True}

# Teknika 6(2), Universitas IBA: with class SD, SDS is 0.312 and SD1 0.350 under the 2019 edition.
PALEMBANG = {"lat": -2.99, "lon": 104.76, "site_class": "SD"}
PUBLISHED = PALEMBANG | {"ss": 0.3, "s1": 0.25}

# A name that would run, break the page or be filled in, if it were taken for anything but text.
MARKUP = "</script><img src=x onerror=alert(1)>{{ 7 * 7 }}{% if %}"

MAP = "window[JSON.parse(document.getElementById('config').textContent).map]"


def figure(page, name):
    return page.locator(f"#result [data-name={name}]").first


def expect_result(page, result):
    """The panel shows the library's numbers for this site."""
    for name in ("sds", "sd1", "fa", "fv", "t0", "ts"):
        expect(figure(page, name)).to_have_attribute("value", f"{getattr(result.design, name):.9g}")
    expect(figure(page, "sdc")).to_have_text(result.design.sdc)


def address_of(page):
    return dict(parse_qsl(urlsplit(page.evaluate("location.href")).query))


def eventually(read, page):
    """The first true value of `read`, for what no locator can wait on."""
    deadline = time.monotonic() + PATIENCE_MS / 1000
    while not (value := read()):
        assert time.monotonic() < deadline, "the condition never held"
        next_frame(page)
    return value


def next_frame(page):
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")


def pixel_of(page, lat, lon):
    x, y = page.evaluate(
        f"""([lat, lon]) => {{
            const {{x, y}} = {MAP}.latLngToContainerPoint([lat, lon]);
            const {{left, top}} = {MAP}.getContainer().getBoundingClientRect();
            return [left + x, top + y];
        }}""",
        [lat, lon],
    )
    return round(x), round(y)


def colours_around(page, x, y, reach=0):
    """What the screen shows within `reach` pixels of a point, as #rrggbb."""
    side = 2 * reach + 1
    clip = {"x": x - reach, "y": y - reach, "width": side, "height": side}
    picture = Image.open(io.BytesIO(page.screenshot(clip=clip))).convert("RGB")
    return {"#" + bytes(colour).hex() for _, colour in picture.getcolors(side * side)}


def band_colour(scale, value):
    return scale.colours[sum(value >= level for level in scale.breaks)]


def choose(page, name):
    page.get_by_role("radio", name=name, exact=True).check()


def search(page, text):
    page.fill("#search-box", text)
    page.press("#search-box", "Enter")


def downloaded(page, button):
    with page.expect_download() as waiting:
        button.click()
    return waiting.value.suggested_filename, waiting.value.path().read_bytes()


def drop(page, name, content):
    """Drop a file on the map, and not on any of the boxes that take one."""
    files = page.evaluate_handle(
        """([name, content]) => {
            const files = new DataTransfer();
            files.items.add(new File([content.map ? new Uint8Array(content) : content], name));
            return files;
        }""",
        [name, content if isinstance(content, str) else list(content)],
    )
    page.dispatch_event("#stage", "dragover", {"dataTransfer": files})
    expect(page.locator("#drop-veil")).to_be_visible()
    page.dispatch_event("#stage", "drop", {"dataTransfer": files})


def report_of(page):
    """The report as the viewer downloads it, without marks between thousands."""
    page.get_by_role("button", name="Calculation report").click()
    page.fill("[name=project]", "Gedung <A>")
    name, content = downloaded(page, page.get_by_role("button", name="HTML"))
    page.keyboard.press("Escape")
    assert name.endswith(".html")
    return content.decode().replace(",", "").replace("\u202f", "")


def too_wide_for_a_phone(page):
    return page.evaluate("""[...document.querySelectorAll("#panel *, #legend")]
        .filter((part) => part.getBoundingClientRect().right > 360)
        .map((part) => part.outerHTML)""")
