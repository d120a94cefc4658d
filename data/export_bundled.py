"""Write the two bundled networks from graph-tool's collection, laid out like Netzschleuder's zips.

Run it with a Python that has Debian's python3-graph-tool:  /usr/bin/python3 data/export_bundled.py [FOLDER]
"""

import sys
import zipfile
from pathlib import Path

from graph_tool import collection

EDGE_COLUMNS = {"celegansneural": ["value"], "polblogs": []}


def export(entry: str, folder: Path) -> None:
    graph, columns = collection.data[entry], EDGE_COLUMNS[entry]
    edges = graph.get_edges([graph.edge_index, *(graph.ep[column] for column in columns)]).tolist()
    edges.sort(key=lambda edge: edge[2])
    tables = {
        "edges.csv": [["# source", "target", *columns], *([f"{x:g}" for x in e[:2] + e[3:]] for e in edges)],
        "nodes.csv": [
            ["# index", "label"],
            *([int(v), f'"{graph.vp.label[v].strip()}"'] for v in graph.vertices()),
        ],
        "gprops.csv": [["# prop_name", "value"], ["name", entry], ["directed", int(graph.is_directed())]],
    }
    with zipfile.ZipFile(folder / f"{entry}.csv.zip", "w") as archive:
        for name, rows in tables.items():
            text = "".join(",".join(map(str, row)) + "\n" for row in rows)
            # A bare ZipInfo has a fixed date, so the same graph gives the same bytes.
            archive.writestr(zipfile.ZipInfo(name), text, zipfile.ZIP_DEFLATED)


if __name__ == "__main__":
    for name in EDGE_COLUMNS:
        export(name, Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parent)
