from lilybank.model.reference import Reference
from lilybank.printed.checks import find_doubts, find_gaps, is_unread
from lilybank.printed.labelling import Part
from lilybank.printed.reader import read_pasted_reference, read_reference
from lilybank.printed.risk import doubt_risky_reading, risk_signs
from lilybank.printed.wrapping import join_lines
from tests.examples import check_file

SOUND = {"author": "Lind, P.", "title": "Mud", "journal": "Nature", "year": "1992"}


def read(text, previous=None):
    found = read_reference(text, previous and Reference("book", "before", previous))
    return [found.reference.type, found.reference.fields, *found.doubts]


def pasted(text):
    reference = read_pasted_reference(text)
    return reference and reference.fields


def doubts_with(line):
    """List the doubts about a sound reference in which some fields are changed, or removed by `name=`."""
    fields = SOUND | dict(pair.split("=") for pair in line.split(" | "))
    fields = {name: value for name, value in fields.items() if value}
    return [*find_doubts([], fields), *find_gaps([], fields)]


def test_a_printed_reference_is_read_with_its_doubts():
    check_file(
        __file__,
        "reader",
        read=read,
        read_after_an_author=lambda text: read(text, {"author": "Sato, K.", "editor": "Eng, K."}),
        read_after_an_editor=lambda text: read(text, {"editor": "Eng, K."}),
        read_after_nobody=lambda text: read(text, {"title": "Sand"}),
        pasted=pasted,
        join_lines=lambda text: join_lines(text.split("\n")),
        is_unread=lambda names: is_unread(dict.fromkeys(names.split(), "a")),
        doubts_with=doubts_with,
        doubts_of_parts=lambda labels: list(find_doubts([Part(one, "a") for one in labels.split()], SOUND)),
    )


def test_any_field_that_says_where_a_work_appeared_settles_that_doubt():
    places = "booktitle publisher address type url doi eprint isbn series note".split()
    assert {place: doubts_with(f"journal= | {place}=a") for place in places} == {place: [] for place in places}


def unsure(label, text, chance=1.0, **rivals):
    return Part(label, text, chance, chance, rivals)


def risk_with(*changed, fields=SOUND):
    """List the learnt doubts about a sure reading of a sound reference, in which some parts are replaced."""
    texts = {"author": "Lind, P.", "date": "(1992).", "title": "Mud.", "journal": "Nature,", "pages": "23-35."}
    sure = {label: unsure(label, text) for label, text in texts.items()}
    parts = list((sure | {part.label: part for part in changed}).values())
    return doubt_risky_reading(parts, fields, risk_signs(parts, fields))


def test_an_unsure_part_is_doubted():
    assert risk_with(unsure("title", "Mud.", 0.5, journal=0.5)) == ["the title may be wrong"]
    both_sides_of_a_cut = unsure("title", "Mud.", 0.6, journal=0.2), unsure("journal", "Nature,", 0.4, title=0.4)
    assert risk_with(*both_sides_of_a_cut) == ["the journal may be wrong"]
    assert risk_with(unsure("title", "Mud.", 0.99, journal=0.01)) == []


def test_a_missing_year_is_a_doubt_only_if_the_reading_is_unsure():
    undated = {name: value for name, value in SOUND.items() if name != "year"}
    assert risk_with(unsure("title", "Mud."), fields=undated) == []
    assert risk_with(unsure("title", "Mud.", 0.5, date=0.5), fields=undated) == ["no year was found"]


def test_a_reference_that_says_it_has_no_date_is_not_doubted_for_that():
    undated = {name: value for name, value in SOUND.items() if name != "year"}
    found = [list(find_gaps([Part("date", text)], undated)) for text in ("(n.d.).", "(in press).", "May.")]
    assert found == [[], [], ["no year was found"]]


def test_a_part_is_sure_unless_it_is_said_not_to_be():
    assert Part("title", "Mud") == Part("title", "Mud", 1, 1, {})


def test_text_that_is_too_long_for_one_reference_is_kept_unread():
    def with_length(length):
        return "Lind, P. (1992). Mud. Oslo: Quay Press. https://quay.org/".ljust(length, "a")

    assert read_reference(with_length(20_000)).reference.fields["author"] == "Lind, P."
    assert read_reference(with_length(20_001)).doubts == ("it could not be read",)


def test_national_standards_slashes_organisations_and_days_of_access_are_read():
    def described(text):
        found = read_reference(text)
        fields = {name: value for name, value in found.reference.fields.items() if name != "unchecked"}
        return (found.reference.type, fields, *found.doubts)

    check_file(__file__, "kinds", read=described)
