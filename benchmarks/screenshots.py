"""Retakes the screenshots in docs/images."""

from benchmarks.browser import ROOT, Visitor, app_server, chromium
from lotsize import warm_up


def main() -> None:
    warm_up()
    with app_server() as (address, _), chromium() as browser:
        for path in ("plan", "compare", "what_if", "portfolio?sample=catalogue", "data"):
            visitor = Visitor(browser, address, viewport={"width": 1360, "height": 800}).open(path)
            if path == "data":
                visitor.upload("changing_prices.csv", (ROOT / "sample_data/changing_prices.csv").read_bytes())
            visitor.page.wait_for_timeout(1500)
            visitor.page.screenshot(path=ROOT / "docs/images" / f"{path.partition('?')[0]}.png")


if __name__ == "__main__":
    main()
