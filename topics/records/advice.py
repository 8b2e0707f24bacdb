"""What users are told about the files that were read."""

from gwcore.data.wording import listed, shortened
from gwcore.errors import Caution
from gwcore.translation import N_, _, ngettext
from topics.records.databases import dimensions, ieee, lens, openalex, own_table, pubmed, scopus, web_of_science
from topics.records.recognition import PLAIN_TABLE

_FOR_ABSTRACTS = {
    scopus.NAME: N_("Export it again from Scopus, and tick “Abstract” under “Abstract & keywords”."),
    web_of_science.NAME: N_("Export it again from Web of Science, with “Full Record” as the record content."),
    pubmed.NAME: N_("Save it again from PubMed in the format “PubMed”, which holds the abstracts that PubMed has."),
    openalex.NAME: N_("Export it again from OpenAlex, and include the column “Abstract”."),
    dimensions.NAME: N_("Export it again from Dimensions with “Export full record”."),
    lens.NAME: N_("Export it again from Lens, and tick “Abstract” among the fields."),
    ieee.NAME: N_("Export the search results again from IEEE Xplore as CSV, and keep the column “Abstract”."),
    own_table.NAME: N_("Read exports that hold abstracts."),
    PLAIN_TABLE: N_("If one of its columns holds the abstracts, choose that as the text column."),
}
DATABASES = frozenset(_FOR_ABSTRACTS) - {PLAIN_TABLE}


def no_abstracts(file: str, kind: str) -> Caution:
    """`kind` is the file's database, or else its format."""
    remedy = _(_FOR_ABSTRACTS.get(kind, N_("Export it again, and choose the option that includes the abstract.")))
    return Caution("no_abstracts", _("{file} has no abstracts. {remedy}").format(file=file, remedy=remedy))


def damaged_records(file: str, problems: list[tuple[str, str]]) -> Caution:
    text = ngettext(
        "{file} has a problem at {place}. {problem}",
        "{file} has problems in {count} places, the first at {place}. {problem}",
        len(problems),
    )
    place, problem = problems[0]
    return Caution("damaged_records", text.format(file=file, count=len(problems), place=place, problem=problem))


def unread_files(files: list[str], first_reason: str) -> Caution:
    text = ngettext(
        "{count} file was passed over ({files}). {reason}",
        "{count} files were passed over ({files}). {reason}",
        len(files),
    )
    return Caution("unread_files", text.format(count=len(files), files=listed(files, 5), reason=first_reason))


def unknown_countries(file: str, values: list[str]) -> Caution:
    text = ngettext(
        "No country was recognised in {count} row of {file}: {values}.",
        "No country was recognised in {count} rows of {file}: {values}.",
        len(values),
    )
    return Caution(
        "unknown_countries", text.format(count=len(values), file=file, values=listed(dict.fromkeys(values), 5))
    )


def place_of(place: str, title: str) -> str:
    return _("{place} (“{title}”)").format(place=place, title=shortened(title)) if title else place
