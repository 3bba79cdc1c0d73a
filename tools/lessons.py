"""Writes the lessons and their data: ``python -m tools.lessons``."""

import pkgutil
import struct
import tempfile
from pathlib import Path
from typing import Any

import pandas as pd
from Orange.widgets.unsupervised.owdistances import EuclideanNormalized
from Orange.widgets.visualize.utils.widget import OWDataProjectionWidget
from orangewidget.settings import set_widget_settings_dir_components

from orangecontrib.tendency.launch.ows import OURS, WIDGETS, Node, csv_settings, write

from . import lesson_data as data

FOLDER = Path(__file__).parent.parent / "orangecontrib" / "tendency" / "workflows"

DATA = (0, "Data", "Data")
PLAIN = {"metric_name": "euclidean"}  # painted points are compared as they are seen
_MAXIMIZE = "(Maximize Orange's window, so that the widgets open below the instructions.)"


def defaults(qualified_name: str) -> dict[str, Any]:
    """Our widget's settings as shipped. One left out of a file takes the user's last value."""
    with tempfile.TemporaryDirectory() as empty:
        set_widget_settings_dir_components(empty, "lessons")
        widget = pkgutil.resolve_name(qualified_name)
    if not qualified_name.startswith(OURS):
        return {"__version__": widget.settings_version}
    inherited = dir(OWDataProjectionWidget)
    settings = widget.settingsHandler.provider.settings.items()
    own = {n: s.default for n, s in settings if not s.schema_only and n not in inherited}
    return {**own, "auto_commit": True, "__version__": widget.settings_version}


def window(left: int, width: int, controls: bool = True) -> dict[str, Any]:
    """A place below the instructions, in the first version of Qt's `saveGeometry` format."""
    top = 250  # leaves room for a title bar under the longest text
    bottom = 710  # and for the window's frame on a screen of 720
    frame = struct.pack(">4i", left, top, left + width - 1, bottom)
    geometry = struct.pack(">IHH", 0x1D9D0CB, 1, 0) + 2 * frame + struct.pack(">i??", 0, 0, 0)
    return {"savedWidgetGeometry": geometry, "controlAreaVisible": controls}


def lesson(name: str, title: str, nodes: list[Node], question: str, look: str, task: str) -> None:
    text = f"**Question.** {question}\n\n**Look.** {look}\n\n**Try.** {task}"
    for node in nodes:
        node.settings = defaults(WIDGETS[node.widget]) | window(10, 1260) | node.settings
    heading = f"Cluster Tendency {int(name[:2])}: {title}"
    write(FOLDER / f"{name}.ows", heading, f"{question} {_MAXIMIZE}", nodes, text)


def imported(
    table: pd.DataFrame, name: str, title: str, row: float, text: str = "", column: float = 0
) -> Node:
    """File keeps its path in a pickle, and so cannot be given one. The column `text` is a meta."""
    packing = {"method": "gzip", "mtime": 0} if name.endswith(".gz") else None
    table.to_csv(FOLDER / "data" / name, index=False, compression=packing, lineterminator="\n")
    place = {"type": "VarPath", "name": "basedir", "relpath": f"data/{name}"}
    worded = table.astype(str).apply(lambda cells: cells.str.contains("[a-z]{2}").mean() > 0.5)
    types = ["Text" if c == text else "Categorical" if worded[c] else "Auto" for c in table]
    return Node("CSV File Import", column, row, settings=csv_settings(place, types), title=title)


def main() -> None:
    species = {"row_strip": "species"}
    lesson(
        "01-reading-a-vat-image",
        "Reading a VAT image",
        [
            imported(data.iris(), "iris.csv", "Iris", 0.5, "species"),
            Node("Distances", 1, 0.5, DATA, {"metric_id": EuclideanNormalized, "axis": 0}),
            Node("VAT", 2, 0, (1, "Distances", "Distances"), species),
            Node("iVAT", 2, 1, (1, "Distances", "Distances"), species),
            Node("Data Table", 3.2, 0, (2, "Selected Data", "Data"), title="Selected flowers"),
        ],
        "Iris has three species. Do the measurements alone show three groups?",
        "Double-click **VAT**. Each cell compares two flowers, and dark means alike. A dark block "
        "on the diagonal is a group; the colored strip shows the species. Then compare **iVAT**.",
        "In VAT, tick *Show the original order*: the flowers are shuffled. Press *Play*. Click the "
        "small block, and open **Selected flowers**. Drag the dashed line down: can a cut part the "
        "other two species?",
    )
    three = data.blobs((0.25, 0.3, 0.04, 60), (0.75, 0.3, 0.04, 40), (0.5, 0.78, 0.04, 25))
    lesson(
        "02-paint-your-own-data",
        "Paint your own data",
        [
            Node("Paint Data", 0, 0.5, settings=data.painted(three) | window(560, 714)),
            Node("VAT", 1, 0, DATA, PLAIN | window(6, 545, False)),
            Node("Cluster Tendency", 1, 1, DATA, PLAIN),
        ],
        "How does the shape of the data turn into the image?",
        "Open **Paint Data**, and then **VAT** beside it. Match each cloud with its block: a "
        "larger cloud makes a larger block, and a tighter one a darker block.",
        "Paint a fourth cloud. Put one point far from the rest, and find its light line. Paint a "
        "thin bridge between two clouds: which gives up first, VAT or **Cluster Tendency**?",
    )
    lesson(
        "03-when-vat-fails",
        "When VAT's picture fails",
        [
            Node("Paint Data", 0, 1, settings=data.painted(data.rings()), title="Rings"),
            *(
                Node(name, 1.4, row, DATA, PLAIN)
                for row, name in enumerate(("VAT", "iVAT", "SpecVAT"))
            ),
        ],
        "Anyone can see three rings, and VAT's sentence counts them. Why are they not three dark "
        "blocks in its picture?",
        "In **VAT** the outer ring is mostly light, because its opposite sides are far apart; the "
        "count comes from the spikes above the picture. **iVAT** shades by the longest step on the "
        "way between two points, and **SpecVAT** by how well they are connected.",
        "In SpecVAT, click the small images for 2 and for 4 clusters. In **Rings**, use *Put* to "
        "lay a chain of about seven points across the outer gap. What does iVAT show now, and "
        "image 3 of SpecVAT?",
    )
    lesson(
        "04-clusters-in-noise",
        "k-means finds clusters in noise",
        [
            Node("Paint Data", 0, 0.5, settings=data.painted(data.noise()), title="Random points"),
            Node("k-Means", 1.2, 0, DATA, {"optimize_k": True}),
            Node("Scatter Plot", 2.4, 0, (1, "Data", "Data")),
            Node("Cluster Tendency", 1.2, 1, DATA),
        ],
        "These 400 points were scattered at random. How many clusters do they have?",
        "**k-Means** names a best number. In **Scatter Plot**, set *Color* to *Cluster*: the "
        "pieces look tidy. Now open **Cluster Tendency**, which first asks whether there are any.",
        "In **Random points**, paint two dense spots. How dense must they be before the verdict "
        "changes? Does k-Means warn you either way?",
    )
    five = data.blobs(
        (0.2, 0.2, 0.035, 150),
        (0.8, 0.2, 0.03, 90),
        (0.2, 0.8, 0.03, 60),
        (0.8, 0.8, 0.025, 35),
        (0.5, 0.5, 0.015, 15),
    )
    lesson(
        "05-counting-blocks",
        "Counting blocks",
        [
            Node("Paint Data", 0, 0, settings=data.painted(five)),
            Node("iVAT", 1, 0, DATA, PLAIN),
            Node("Dark Block Counter", 2, 0, (1, "Image", "Image")),
            Node("Data Table", 3.1, 0, (2, "Blocks", "Data"), title="Blocks"),
        ],
        "You can count dark blocks at a glance. How can a computer?",
        "Open **Dark Block Counter** and follow steps 1 to 6: the image becomes dark or light, "
        "each block becomes a hill, and the hilltops are counted.",
        "Raise *Smallest cluster* to 6%, then to 12%. Which blocks go, and what happens to their "
        "rows? Work out the answer from the sizes in **Blocks** first.",
    )
    lesson(
        "06-co-clustering",
        "Rows and columns together",
        [
            imported(data.ratings(), "ratings.csv", "Film ratings", 0.5, "Viewer"),
            Node("coVAT", 1.2, 0.5, DATA),
            Node("Data Table", 2.6, 0, (1, "Selected Data", "Data"), title="Selected ratings"),
            Node("Data Table", 2.6, 1, (1, "Columns", "Data"), title="Film clusters"),
        ],
        "Sixty made-up viewers rated twenty films. Who likes what?",
        "Open **coVAT**. Viewers are rows, films are columns, and high ratings are dark. A dark "
        "rectangle is a group of viewers with the films they like; pink cells were not rated.",
        "Click a dark rectangle and open **Selected ratings**. Which kinds of film do two groups "
        "of viewers share? Set *Show* to *Columns only*.",
    )
    lesson(
        "07-sammon-pca-mds",
        "Sammon beside PCA and MDS",
        [
            imported(data.corners(), "tests.csv", "Six tests", 1),
            Node("PCA", 1.2, 0, DATA),
            Node("Scatter Plot", 2.4, 0, (1, "Transformed Data", "Data"), title="PCA map"),
            Node("MDS", 1.2, 1, DATA),
            Node("Sammon Map", 1.2, 2, DATA, {"scaling": "standardize"}),
        ],
        "This table has six columns and six groups. Can a flat map show them all?",
        "Count the groups in **PCA map**, **MDS** and **Sammon Map**. Sammon Map's sentence gives "
        "the stress of its own map and of PCA's, the linear one: lower means truer distances. "
        "(MDS shows another kind of stress, which cannot be compared with these.)",
        "In Sammon Map, tick *Compare*: which map keeps the Shepard diagram closer to its line? "
        "All groups are equally far apart in the data: are they on the map?",
    )
    lesson(
        "08-a-survey",
        "A categorical survey",
        [
            imported(data.survey(), "commuters.csv", "Commuter survey", 0),
            Node("CDCS", 1.2, 0, DATA),
            Node("Data Table", 2.6, 0, (1, "Selected Data", "Data"), title="Selected people"),
        ],
        "Four hundred made-up commuters answered ten questions. What kinds of commuter are there?",
        "Open **CDCS** and read the profiles: what would you call each? Below them, a long step "
        "in the curve is a number of clusters that holds well.",
        "Press *Columns*: which question do the others fail to predict? Type 2 under *Clusters*, "
        "then 6, then tick *Automatic*. Under *Lines in 3-D*, on how many questions does a "
        "cluster agree?",
    )
    lesson(
        "09-a-large-table",
        "A large table",
        [
            imported(data.readings(), "readings.csv.gz", "60,000 readings", 0.5),
            Node("iVAT", 1.3, 0, DATA),
            Node("VAT", 1.3, 1, DATA),
            Node("Data Table", 2.7, 0, (1, "Selected Data", "Data"), title="Selected readings"),
        ],
        "A machine has three usual states. Is a rare fourth hiding among 60,000 readings?",
        "**iVAT** orders every row. Its join distances have three spikes, though only three blocks "
        "can be seen. **VAT** shows a sample, drawn so that small far-off groups are not missed.",
        "In iVAT, point at the top left corner of the picture and turn the mouse wheel until a "
        "small block appears; click it. In VAT, under *Large tables*, set *Sample size* to 200 and "
        "try several seeds; then again with 1 prototype, which samples blindly.",
    )
    lesson(
        "10-from-a-table-to-named-clusters",
        "From a table to named clusters",
        [
            imported(data.customers(), "customers.csv", "Customers", 0, "Left"),
            Node("Cluster Tendency", 1.1, 0, DATA, {"row_strip": "Left"}),
            Node("Cluster Profiles", 2.2, 0, (1, "Data", "Data")),
            Node("Data Table", 3.2, 0, (2, "Data", "Data"), title="Named customers"),
        ],
        "A swimming pool has 330 made-up customers. Are there kinds of customer, and what would "
        "you call them?",
        "Open **Cluster Tendency**: the bold sentence says what the evidence supports, and the "
        "table what sets each cluster apart.",
        "Double-click C1, C2 and C3 in that table, and name each. In **Cluster Profiles**, click "
        "*Spent per visit* under *Comparison*, and in *Cross table* compare with *Left*. Back in "
        "Cluster Tendency, press *Save Workbook and Report*.",
    )
    lesson(
        "11-false-gaps-and-real-overlap",
        "False gaps and real overlap",
        [
            imported(data.members(), "members.csv", "Club members", 0.5),
            Node("VAT", 1, 0, DATA, {"metric_name": "euclidean-normalized"}),
            Node("Cluster Tendency", 1, 1, DATA, title="Verdict on members"),
            imported(data.pupils(), "pupils.csv", "Pupils", 0.5, column=2.1),
            Node("iVAT", 3.1, 0, (3, "Data", "Data")),
            Node("Cluster Tendency", 3.1, 1, (3, "Data", "Data"), title="Verdict on pupils"),
        ],
        "Does a gap always mean clusters? Do clusters always leave a gap?",
        "**VAT** shows two blocks of made-up club members; read **Verdict on members**. **iVAT** "
        "shows no gap among the made-up pupils; read **Verdict on pupils**.",
        "In VAT, set *Colors* to *Newsletter*, and then *Distance* to *Automatic*. In Verdict on "
        "pupils, compare 2 and 3 under *Solutions*. In iVAT, type 2 under *Clusters*.",
    )
    patients = data.shipped("heart_disease", "diagnosis")
    patients["diagnosis"] = patients["diagnosis"].map({"0": "healthy", "1": "narrowed artery"})
    lesson(
        "12-segments-of-one-population",
        "Segments of one population",
        [
            imported(patients, "heart.csv", "Heart patients", 0, "diagnosis"),
            Node("Cluster Tendency", 1.1, 0, DATA, {"row_strip": "diagnosis"}),
            Node("Cluster Profiles", 2.2, 0, (1, "Data", "Data")),
        ],
        "A clinic has tests of 303 real patients. If they form no natural groups, can dividing "
        "them still be of use?",
        "**Cluster Tendency** finds no gap and no valley, and says so. It still names the most "
        "useful division. The colored strip is the diagnosis, which took no part.",
        "Press *Use 2 Segments*, and read the two segments in **Cluster Profiles**. "
        "Do they differ in the diagnosis? Then try 3 and 4 under *Solutions*: is one more right?",
    )
    lesson(
        "13-segmenting-a-survey",
        "Segmenting a survey",
        [
            imported(data.library_survey(), "library.csv", "Library survey", 0),
            Node("Cluster Tendency", 1.2, 0, DATA),
            Node("Cluster Profiles", 2.4, 0, (1, "Data", "Data")),
        ],
        "A library asked 360 made-up visitors whether they need six services. Which segments are "
        "there, and who is in them?",
        "Open **Cluster Tendency** and press *Columns*. The answers in words were read as ordered "
        "ratings. But *Age* also forms the clusters, though it is no answer.",
        "Give *Age* the role *describe*, go back to the picture, and name the clusters. In "
        "**Cluster Profiles**, under *Comparison*: do they differ in age? In branch? Why is no *p* "
        "given for the answers?",
    )
    lesson(
        "14-one-population-can-always-be-divided",
        "Why one population can always be divided",
        [
            imported(data.adults(), "adults.csv", "Adults", 0.5),
            Node("Cluster Tendency", 1.1, 0.5, DATA),
            Node("Scatter Plot", 2.4, 0, (1, "Data", "Data")),
            Node("Cluster Profiles", 2.4, 1, (1, "Data", "Data")),
        ],
        "Shirts come in S, M and L. Do people come in three sizes?",
        "**Scatter Plot** shows 500 made-up adults as one cloud, and **Cluster Tendency** finds no "
        "evidence of clusters.",
        "In Cluster Tendency, type 3 under *Clusters*. In Scatter Plot, set *Color* to *Cluster*: "
        "is there a gap at the borders? **Cluster Profiles** finds large differences: do they "
        "prove anything? Try 4 as well.",
    )


if __name__ == "__main__":
    main()
