import io
import zipfile

import pytest

import gwcore.data.files
from gwcore.errors import Cancelled, InputError
from gwcore.progress import Progress
from tests.topics.records.exports import TABLES, TEXTS, as_xlsx
from topics import read_records
from topics.records import files

CONTENTS = {
    "part 10.ris": TEXTS["RIS"],
    "part 2.xlsx": as_xlsx(TABLES["Scopus CSV"]),
    "more/búsqueda.txt": TEXTS["PubMed MEDLINE"],
    "paper.pdf": b"%PDF-1.7 nothing",
    "readme.txt": "Searched on Monday.\nTwice.\n",
    "__MACOSX/._part 10.ris": b"\0\5\26\7",
    ".DS_Store": b"\0\0\0\1",
    "~$part 2.xlsx": b"lock",
}


def zipped(contents):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in contents.items():
            archive.writestr(name, content)
    return stream.getvalue()


@pytest.mark.parametrize("as_zip", [False, True])
def test_folders_and_archives(write, tmp_path, as_zip):
    for name, content in ({"search": zipped(CONTENTS)} if as_zip else CONTENTS).items():
        write(content, name if as_zip else f"search/{name}")
    reading = read_records(str(tmp_path / "search"))
    assert reading.files[["file", "records"]].to_numpy().tolist() == [
        ["search/more/búsqueda.txt", 3],
        ["search/paper.pdf", 0],
        ["search/part 2.xlsx", 3],
        ["search/part 10.ris", 3],
        ["search/readme.txt", 0],
    ]
    assert list(reading.problems["file"]) == ["search/paper.pdf", "search/readme.txt"]
    assert [caution.code for caution in reading.cautions] == ["unread_files"]
    assert reading.scalars() == {
        "files": 5,
        "read": 9,
        "with_abstract": 9,
        "year_min": 2019,
        "year_max": 2023,
        "problems": 2,
    }
    assert "search/part 2.xlsx" in reading.summary()


def test_files_of_one_name_are_told_apart(write):
    first, second = write(TEXTS["RIS"], "a/savedrecs.txt"), write(TEXTS["RIS"], "b/savedrecs.txt")
    reading = read_records([second, first, first])
    assert list(reading.files["file"]) == ["b/savedrecs.txt", "a/savedrecs.txt", "a/savedrecs.txt (2)"]
    assert reading.records["id"].is_unique


def test_archives_within_archives_up_to_the_limit(read):
    content = TEXTS["RIS"]
    for _level in range(files.MAX_NESTING):
        content = zipped({"inner": content})
    assert len(read(content).records) == 3
    with pytest.raises(InputError, match="limit"):
        read(zipped({"inner": content}))


def test_the_limit_of_size_holds_for_what_is_unpacked(read, monkeypatch):
    monkeypatch.setattr(gwcore.data.files, "MAX_BYTES", 50_000)
    with pytest.raises(InputError, match="limit"):
        read(zipped({"a": TEXTS["RIS"] + "\n" * 30_000, "b": TEXTS["RIS"] + "\n" * 30_000}))


def test_the_limit_on_the_number_of_files(read, write, tmp_path, monkeypatch):
    monkeypatch.setattr(files, "MAX_FILES", 2)
    with pytest.raises(InputError, match="more than 2 files"):
        read(zipped(dict.fromkeys("abc", TEXTS["RIS"])))
    write("", "b"), write("", "c")
    with pytest.raises(InputError, match="more than 2 files"):
        read_records(tmp_path)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"%PDF-1.4", "PDF"),
        ('<?xml version="1.0"?><records/>', "XML"),
        ("Title,Abstract,EID\n", "holds no records"),
        ("FN Clarivate\nVR 1.0\nEF", "holds no records"),
        (zipped({}), "holds no files"),
        (zipped({"a.txt": "Nothing."}), "None of the files"),
        (zipped({"[Content_Types].xml": "", "word/document.xml": ""}), "office document"),
        (zipped(CONTENTS)[:-40], "damaged"),
    ],
    ids=range(9),
)
def test_a_given_file_that_is_no_export_says_why(read, content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


def test_paths_that_lead_to_nothing(tmp_path):
    for paths, cause in [([], "at least one"), (tmp_path, "holds no files"), (tmp_path / "gone", "no file")]:
        with pytest.raises(InputError, match=cause):
            read_records(paths)


def test_progress_and_cancelling(write):
    path, progress = write(TEXTS["RIS"]), Progress()
    read_records([path, path], progress=progress)
    assert progress.status.fraction == 1
    progress.cancel()
    with pytest.raises(Cancelled):
        read_records(path, progress=progress)
