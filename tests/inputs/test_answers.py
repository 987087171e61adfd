import csv
import io
from contextlib import suppress

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pcgbench.errors import PcgError
from pcgbench.inputs.tables import grids
from pcgbench.inputs.tables.answers import answer_table, read_answers, read_reference, reference_files

SPELLINGS = {-1: ["-1", "-1.0", "\u22121", "Normal"], 0: ["0", "UNSURE"], 1: ["1", "+1", "1,0", "abnormal"]}


def written(folder, content, name="table.csv"):
    (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder / name


def answers_in(path):
    return read_answers(answer_table(path, None, []))


@given(
    answers=st.dictionaries(
        st.sampled_from(["a1", "é2", "a3 b", "a4,ü", "é5;b.ü", "a6.b", "a7bü", "a8, b"]),
        st.integers(-1, 1),
        min_size=1,
    ),
    delimiter=st.sampled_from(",;\t"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"]),
    newline=st.sampled_from(["\n", "\r\n", "\r"]),
    top=st.sampled_from([[], [["Record", "ANSWER"]], [["Results of May"], [], ["File name", "Label"]]]),
    suffix=st.sampled_from(["", ".wav", ".WAV"]),
    pad=st.sampled_from(["", " "]),
    data=st.data(),
)
def test_answers_survive_any_way_of_saving(
    tmp_path_factory, answers, delimiter, encoding, newline, top, suffix, pad, data
):
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, lineterminator=newline)
    writer.writerows(top)
    for record, answer in answers.items():
        spelling = data.draw(st.sampled_from(SPELLINGS[answer]))
        writer.writerows(
            [[pad + record + suffix, spelling + pad], *data.draw(st.sampled_from([[], [["", ""]]]))]
        )
    assert answers_in(written(tmp_path_factory.getbasetemp(), text.getvalue().encode(encoding))) == answers


@given(st.binary(max_size=60) | st.text('a1-0,;\t\n" .#', max_size=40))
def test_any_content_gives_a_result_or_a_message(tmp_path_factory, content):
    path = written(tmp_path_factory.getbasetemp(), content)
    for read in (answers_in, read_reference):
        with suppress(PcgError):
            assert read(path)


@pytest.mark.parametrize(
    "content",
    [
        "José,1,0\nb2,-1,1",
        "José 1 0\nb2   -1 1\n",
        "sep=;\nJosé;1;0\nb2;-1;1\n",
        "José,1,0\nb2,-1,1\n".encode("cp1252"),
        "quality,note,Class (-1=normal 1=abnormal),record\nnoisy,,1,José\nclean,x,-1,b2\nclean,y,-1,b2\n",
    ],
)
def test_reference_with_quality(tmp_path, content):
    assert read_reference(written(tmp_path, content)) == {"José": (1, False), "b2": (-1, True)}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("a1,-1\na2,0\na3,1\n", "row 2: the label of 'a2' is '0'"),
        ("a1,n/a\na2,1\n", "row 1: the label of 'a1' is 'n/a'"),
        ("a1\na2,1\na3,1\n", "row 1: the label of 'a1' is missing"),
        ("a1,1\n\nA1.wav,-1\n", "row 3: 'A1' disagrees with .*row 1"),
        ("a1,1,1\na2,1\n", "row 2: the quality of 'a2' is missing"),
        ("a1,1\na2,1\na3,-1\nTotal,1\n", "row 4: 'Total' is a sum"),
        ("file,label\na1,1,1\n", "row 2: has 3 cells"),
        ("a1,1\nfile,label\na2,1\n", "row 1: looks like data"),
        ("file,label,Label\na1,1,-1\n", "several columns"),
        ("file,label (1 = normal)\na1,1\n", "says that 1 is normal"),
        ('a1,1\n"a2,1\na3,1\n', "row 2: a quotation mark"),
        ("Запись,1\n".encode("cp1251"), "row 1: .* unknown code page"),
        ("file,label\n", "no rows"),
        ("", "empty"),
        (b"PK\x03\x04 cut short", "not a readable xlsx"),
        (b"\xd0\xcf\x11\xe0 old", "Save it as xlsx"),
    ],
)
def test_what_is_ambiguous_is_refused_by_row(tmp_path, content, message):
    with pytest.raises(PcgError, match=message):
        read_reference(written(tmp_path, content))


def test_a_workbook_with_a_cover_sheet_a_title_and_a_margin(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["About this study"])
    sheet = book.create_sheet("Labels")
    for row in (["Ward 3"], [], ["File", "Label"], [101, -1.0], ["b.wav", "Abnormal "]):
        sheet.append([None, *row])
    book.save(tmp_path / "x.xlsx")
    assert read_reference(tmp_path / "x.xlsx") == {"101": (-1, True), "b": (1, True)}
    book.copy_worksheet(sheet)
    book.save(tmp_path / "x.xlsx")
    with pytest.raises(PcgError, match="Several sheets"):
        read_reference(tmp_path / "x.xlsx")


def test_a_corpus_folder_gives_its_fullest_reference(tmp_path):
    tables = {
        "training-e/REFERENCE.csv": "e1,-1\ne2,1\n",
        "annotations/updated/training-e/REFERENCE_withSQI.csv": "e2,1,0\n",
        "training-f/REFERENCE.csv": "f1,-1\n",
        "validation/REFERENCE.csv": "e1,-1\n",
    }
    for name, content in tables.items():
        (tmp_path / name).parent.mkdir(parents=True)
        written(tmp_path, content, name)
    assert list(map(read_reference, reference_files(tmp_path.rglob("*")))) == [
        {"e2": (1, False)},
        {"f1": (-1, True)},
    ]


def test_a_merged_cell_holds_for_all_its_rows_in_any_column(tmp_path):
    book = openpyxl.Workbook()
    rows = [
        ["Ward 3"],
        [],
        ["File", "Label", "Quality"],
        ["a", 1, "noisy"],
        ["b"],
        ["c", -1],
        [],
        ["d", None, 1],
    ]
    for row in rows:
        book.active.append([None, *row])
    for cells in ("B1:D2", "C4:C5", "D4:D7", "C6:C9", "F20:G30"):
        book.active.merge_cells(cells)
    book.save(tmp_path / "x.xlsx")
    expected = {"a": (1, False), "b": (1, False), "c": (-1, False), "d": (-1, True)}
    assert read_reference(tmp_path / "x.xlsx") == expected


@pytest.mark.parametrize("rows", [[["a", 1]] * 6, [["a", 1, 1]] * 5, [[1] * 40]])
@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_rows_and_cells_are_limited_and_empty_ones_do_not_count(tmp_path, monkeypatch, rows, suffix):
    def read(rows):
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        book.save(tmp_path / "x.xlsx")
        written(tmp_path, "".join(",".join(map(str, row)) + "\n" for row in rows), "x.csv")
        return read_reference(tmp_path / f"x.{suffix}")

    monkeypatch.setattr(grids, "MAX_ROWS", 5)
    monkeypatch.setattr(grids, "MAX_CELLS", 12)
    assert read([["a", 1], ["", ""], ["", ""]] * 5) == {"a": (1, True)}
    with pytest.raises(PcgError, match=rf"^\S*x\.{suffix}: has more than the 5 rows or 12 cells"):
        read(rows)
