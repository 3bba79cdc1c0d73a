"""How long the window waits: stalls, redraws, start-up and the first picture."""

import gc
import tempfile
import time

import numpy as np
from AnyQt.QtCore import QPoint, QTimer, qInstallMessageHandler
from AnyQt.QtWidgets import QApplication
from Orange.misc import DistMatrix

from ..launch.running import python
from ..planted import blobs, distances
from ..widgets.catalogue import ALL, ON_TABLES, OWCDCS, OWIVAT, OWVAT
from ..widgets.driving import RIGHT, Stage, table_of
from ..widgets.test_cdcs import survey
from .measuring import judge
from .reference import categorical_set, data_folder

START_UP = """
import time
from Orange.canvas.config import Config
from orangecanvas.registry import WidgetRegistry
points, found = list(Config.widgets_entry_points()), WidgetRegistry()
ours = [point for point in points if "tendency" in point.value]
Config.widget_discovery(found).run([point for point in points if point not in ours])
start = time.perf_counter()
Config.widget_discovery(found).run(ours)
print(time.perf_counter() - start)
assert len(found.widgets("Cluster Tendency")) == 10
"""
FIRST_ANSWER = """
from tests.widgets.driving import *
from tests.widgets.catalogue import ALL
with Stage() as stage:
    driver, table, start = stage(ALL[int(sys.argv[1])]), Table(sys.argv[2]), time.perf_counter()
    driver.send("Data", table).widget.grab()
    print(time.perf_counter() - start)
"""


def longest_stall(action):
    """In milliseconds, the longest gap between the ticks of a timer on the GUI thread."""
    ticks, timer = [time.perf_counter()], QTimer(interval=1)
    timer.timeout.connect(lambda: ticks.append(time.perf_counter()))
    timer.start()
    action()
    timer.stop()
    return 1000 * np.diff([*ticks, time.perf_counter()]).max()


def explore(driver):
    point = driver.cell(*[driver.widget.panel.content.image.shape[0] // 3] * 2)
    for _ in range(12):
        driver.wheel(point, 4)
        QApplication.processEvents()
        driver.drag(point, point + QPoint(30, 30), button=RIGHT)


def until_drawn(driver, action):
    start = time.perf_counter()
    action()
    driver.wait()
    QApplication.processEvents()  # a scene takes two rounds of events to paint
    return 1000 * (time.perf_counter() - start)


def matrices(stage):
    points, classes = blobs(20_000, 10, 8)
    table = table_of(points, classes)
    inputs = {"Distances": DistMatrix(distances(points), table), "Data": table}
    for kind in (OWVAT, OWIVAT):
        for name, value in inputs.items():
            driver = stage(kind, {name: value}).send(name, None)
            stall = longest_stall(
                lambda d=driver, n=name, v=value: explore(d.send(n, v).click(d.cell(99, 500)))
            )
            judge(f"{kind.name}, 20,000 rows as {name}, longest stall, ms", stall, most=100)
            driver.delete()


def million(stage):
    driver = stage(OWIVAT, {"Data": table_of(*blobs(1_000_000, 2, 10))})
    point = driver.cell(333_333, 333_333)
    times = [until_drawn(driver, lambda: driver.wheel(point, 2)) for _ in range(30)]
    judge(
        "iVAT, 1,000,000 rows, slowest zoom step, ms",
        max(times),
        most=50,
        note=f"median {np.median(times):.0f}",
    )


def cancelling(stage):
    table = table_of(blobs(200_000, 10, 8, box=3)[0])
    for kind in ON_TABLES:
        waits = []
        stage(kind, {"Data": table[:6000]}).delete()  # loads the kernels
        for delay in (0.1, 0.4, 1, 2, 3):
            driver = stage(kind).send("Data", table, wait=False)
            time.sleep(delay)
            start = time.perf_counter()
            driver.widget.shutdown()
            waits.append(time.perf_counter() - start)
            driver.delete()
        judge(f"{kind.name}, 200,000 rows, slowest stop, s", max(waits), most=0.5)


def slider(stage, codes):
    for merge in ("entropy", "transitive"):
        driver = stage(OWCDCS, {"Data": survey(codes)}, merge=merge, page=1)
        times = [
            until_drawn(driver, lambda d=driver, k=k: d.widget.curve.moved.emit(k))
            for k in range(2, 40)
        ]
        judge(
            f"CDCS, mushroom, {merge}, slowest move, ms",
            max(times),
            most=100,
            note=f"median {np.median(times):.0f}",
        )


def start_up():
    installed = {"PYTHONDONTWRITEBYTECODE": None}  # pip compiles the bytecode
    added = min(float(python("-c", START_UP, **installed).stdout) for _ in range(4))
    judge("added to the Canvas start-up, s", added, most=0.2)


def first_answers(path):
    for number, kind in enumerate(ALL):
        with tempfile.TemporaryDirectory() as cache:
            first, later = (
                float(python("-c", FIRST_ANSWER, number, path, NUMBA_CACHE_DIR=cache).stdout)
                for _ in range(2)
            )
        note = f"{first:.2f} s, then {later:.2f} s"
        judge(f"{kind.name}, first answer over a later one", first / later, most=3, note=note)


def wide_table(stage):
    table, times = table_of(blobs(2000, 2000, 5, box=0.5)[0]), {}
    for kind in ON_TABLES:
        for _ in range(2):  # the first loads the kernels
            driver = stage(kind)
            times[kind.name] = until_drawn(driver, lambda d=driver: d.send("Data", table)) / 1000
            driver.delete()
            gc.collect()  # or the next would share its verdict
    note = ", ".join(f"{name} {taken:.1f} s" for name, taken in times.items())
    ratio = times.pop("CDCS") / max(times.values())
    judge("CDCS on 2,000×2,000, over the slowest other widget", ratio, most=2, note=note)


if __name__ == "__main__":
    folder = data_folder(__doc__)
    mushroom = categorical_set(folder / "categorical", "mushroom")[0]
    qInstallMessageHandler(lambda *_: None)  # the offscreen platform's chatter
    start_up()
    first_answers(folder.resolve() / "real/groups/penguins-mixed.csv")
    with Stage() as widgets:
        wide_table(widgets)
        slider(widgets, mushroom)
        matrices(widgets)
        million(widgets)
        cancelling(widgets)
