import io
import os
import subprocess
import sys
from xml.etree import ElementTree

import matplotlib as mpl
import networkx as nx
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib import font_manager
from matplotlib.backends.backend_agg import FigureCanvasAgg

import fixmax
from fixmax.reporting.heuristics_figure import draw_heuristics

RARE = "\U00030edd"  # a Chinese character that hardly any font has


def test_the_picture_of_select_says_what_was_printed(command, tmp_path):
    nx.write_graphml(nx.karate_club_graph(), graph := tmp_path / "g.graphml")
    result = command("select", graph, "-k", 2, "-r", 1.05, "--tol", 0.02, "--plot", tmp_path / "a.svg")
    _, estimate, bound = result.out.splitlines()
    assert {estimate, bound} <= set(ElementTree.parse(tmp_path / "a.svg").getroot().itertext())


def curve(figure):
    return list(figure.axes[-1].containers[0].lines[0].get_ydata())


@pytest.mark.parametrize(("seeds", "expected"), [("a", [0.31]), ("ab", [0.25, 0.31])])
def test_the_curve_ends_at_the_answer(seeds, expected):
    answer = fixmax.Selection(list(seeds), fixmax.Estimate(0.31, 0.3, 0.32, "dual"), 0.9, "refined")
    figure = fixmax.plot_seeds(nx.cycle_graph("abcd"), answer, 1)
    assert curve(figure) == pytest.approx(expected)
    assert figure.axes[-1].get_ylim()[1] > 0.9


@pytest.mark.parametrize(("high", "first"), [(0.26, 0.24), (0.245, 0.25)])
def test_fewer_seeds_are_drawn_above_the_answer_only_if_the_intervals_disagree(high, first):
    answer = fixmax.Selection(["a", "b"], fixmax.Estimate(0.24, 0.22, high, "dual"), None, "degree")
    assert curve(fixmax.plot_seeds(nx.cycle_graph("abcd"), answer, 1)) == pytest.approx([first, 0.24])


def test_seeds_are_numbered_in_the_order_given():
    axes = fixmax.plot_seeds(nx.path_graph("abcde"), ["d", "a", "c"], 2).axes[0]
    places = axes.collections[1].get_offsets().tolist()
    numbers = [text for text in axes.texts if text.get_text().isdigit()]
    on_nodes = {text.get_text(): places.index(list(text.xy)) for text in numbers if text.xycoords == "data"}
    assert on_nodes == {"1": 3, "2": 0, "3": 2}
    names = {text.xy: text.get_text() for text in axes.texts if text.get_text().isalpha()}
    assert {text.get_text(): names[text.xy] for text in numbers if text.xy in names} == {"1": "d", "2": "a", "3": "c"}


def test_the_users_settings_neither_matter_nor_change():
    def shown():
        figure = fixmax.plot_seeds(nx.path_graph(["$a_", "b%"]), ["$a_"], 2)
        FigureCanvasAgg(figure).print_figure(io.BytesIO(), bbox_inches="tight")  # as a notebook with pyplot does
        return figure._repr_png_()

    usual = shown()
    with mpl.rc_context({"text.usetex": True, "text.parse_math": False, "font.weight": "bold"}):
        before = dict(mpl.rcParams.copy())
        assert shown() == usual
        assert dict(mpl.rcParams.copy()) == before
    assert usual.startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("backend", "then"),
    [("module://matplotlib_inline.backend_inline", ""), ("absent", ""), ("pdf", "assert mpl.get_backend() == 'pdf'")],
)
def test_any_mplbackend_will_do_and_is_kept(backend, then):
    code = f"import os, fixmax.reporting, matplotlib as mpl; assert os.environ['MPLBACKEND'] == {backend!r}; {then}"
    assert subprocess.run([sys.executable, "-c", code], env=os.environ | {"MPLBACKEND": backend}).returncode == 0


@pytest.fixture
def installed(monkeypatch):
    """The system's fonts, none at first. Like any that is new, matplotlib's own list lacks them."""
    paths, manager = [], font_manager.fontManager
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: paths)
    monkeypatch.setattr(manager, "ttflist", [font for font in manager.ttflist if mpl.get_data_path() in font.fname])
    return paths


def write_font(path):
    """A font whose only letter is a triangle."""
    pen, builder = TTGlyphPen(None), FontBuilder(1000)
    pen.moveTo((0, 0))
    pen.lineTo((500, 800))
    pen.lineTo((1000, 0))
    pen.closePath()
    glyphs = {".notdef": TTGlyphPen(None).glyph(), "rare": pen.glyph()}
    builder.setupGlyphOrder(list(glyphs))
    builder.setupCharacterMap({ord(RARE): "rare"})
    builder.setupGlyf(glyphs)
    builder.setupHorizontalMetrics(dict.fromkeys(glyphs, (1000, 0)))
    builder.setupHorizontalHeader(ascent=800, descent=-200)
    builder.setupNameTable({"familyName": "Rare", "styleName": "Regular"})
    builder.setupOS2()
    builder.setupPost()
    builder.save(path)
    return str(path)


def draw_seeds(path):
    fixmax.plot_seeds(nx.path_graph([RARE, "b"]), [RARE], 2).savefig(path)


def draw_comparison(path):
    draw_heuristics(fixmax.compare(nx.path_graph(2), 1, 2, ["degree"]).assign(network="x"), {"x": RARE}, [path])


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize("draw", [draw_seeds, draw_comparison])
def test_a_missing_letter_gets_one_notice_until_a_font_is_installed(draw, installed, tmp_path, caplog):
    draw(tmp_path / "boxes.png")
    (notice,) = caplog.messages
    assert "No installed font" in notice
    (tmp_path / "damaged.ttf").write_text("no font")
    installed += [str(tmp_path / "damaged.ttf"), write_font(tmp_path / "rare.ttf")]
    draw(tmp_path / "letters.png")
    assert caplog.messages == [notice]
    assert (tmp_path / "letters.png").read_bytes() != (tmp_path / "boxes.png").read_bytes()
