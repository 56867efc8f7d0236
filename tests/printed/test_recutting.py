from lilybank.printed.labelling import Part
from lilybank.printed.recutting import recut_titles
from tests.examples import check


def recut(title):
    return " ¦ ".join(f"{part.label} {part.text}" for part in recut_titles([Part("title", title)]))


def test_a_title_loses_an_ending_that_is_another_part():
    check(
        recut,
        """
        Tidal mud [Motion picture]. → title Tidal mud ¦ genre [Motion picture].
        Tidal mud, 3rd edn, → title Tidal mud, ¦ edition 3rd edn,
        Tidal mud. Harbour Report 2007/08. → title Tidal mud. ¦ genre Harbour Report 2007/08.
        “Mud.” Dictionary of the Sea. → title “Mud.” ¦ container-title Dictionary of the Sea.
        Tidal mud: Vol.3 → title Tidal mud: ¦ volume Vol.3
        Tidal mud, in Essays, → title Tidal mud, ¦ container-title in Essays,
        Tidal mud. World book encyclopedia. → title Tidal mud. ¦ container-title World book encyclopedia.
        Tidal mud June 1992, → title Tidal mud ¦ date June 1992,
        The floods of 1953. → title The floods of 1953.
        Ovid. Metamorphoses. → author Ovid. ¦ title Metamorphoses.
        The Harbour Group. Tidal mud. → author The Harbour Group. ¦ title Tidal mud.
        Le limon [Tidal mud]. → title Le limon [Tidal mud].
        Notes on the second edition. → title Notes on the second edition.
        “Mud” and other words. → title “Mud” and other words.
        """,
    )


def test_the_title_of_a_review_in_a_journal_keeps_its_ending():
    parts = [Part("title", "Tidal mud, 3rd edn."), Part("journal", "Nature,")]
    assert recut_titles(parts) == parts


def test_a_special_issue_is_no_part_of_a_journals_name():
    parts = recut_titles([Part("journal", "Shore, Special Issue on Mud,")])
    assert [(part.label, part.text) for part in parts] == [("journal", "Shore,"), ("note", "Special Issue on Mud,")]


def recut_parts(line):
    parts = [Part(*pair.split("=")) for pair in line.split(" | ")]
    return " | ".join(f"{part.label}={part.text}" for part in recut_titles(parts))


def test_a_styles_convention_overrules_the_models_cut():
    check(
        recut_parts,
        """
        title=Mud (Version 5) [Data set]. | journal=Quay. → title=Mud | version=(Version 5) | genre=[Data set]. | publisher=Quay.
        title=Mud [Film]. | publisher=Quay, | date=1989. → title=Mud | genre=[Film]. | publisher=Quay, | date=1989.
        title=Mud | genre=(Publication No. 12) [PhD thesis, | publisher=Quay]. Base. → title=Mud | number=12 | genre=[PhD thesis | publisher=Quay]. | note=Base.
        title=Mud | note=[Unpublished thesis]. | location=Quay. → title=Mud | genre=[Unpublished thesis | publisher=Quay.
        title=Mud | genre=[PhD thesis]. | publisher=Quay; | date=2009. → title=Mud | genre=[PhD thesis]. | publisher=Quay; | date=2009.
        title=“Mud,” | journal=9 Law & Society Rev. | pages=95-160. → title=“Mud,” | volume=9 | journal=Law & Society Rev. | pages=95-160.
        title=Mud, | date=12 Jan. 1990 → title=Mud, | date=12 Jan. 1990
        author=Lind, P.; Sato, | journal=J. Phys. Rev. B → author=Lind, P.; Sato, J. | journal=Phys. Rev. B
        author=Lind, P.; Sato, K. | journal=J. Phys. B → author=Lind, P.; Sato, K. | journal=J. Phys. B
        container-title=in Proc. Mud Vis. | publisher=(CMV), → container-title=in Proc. Mud Vis. (CMV),
        container-title=in Essays | publisher=(Quay), → container-title=in Essays | publisher=(Quay),
        editor=in P. Lind (ed.), E. P. | container-title=Sato: A Life → editor=in P. Lind (ed.), | container-title=E. P. Sato: A Life
        publisher=Dept. Eng., Univ. | location=Lund, Sweden, → publisher=Dept. Eng., Univ. Lund, | location=Sweden,
        publisher=Quay Univ. | location=Lund, Sweden, → publisher=Quay Univ. | location=Lund, Sweden,
        location=Lund, | date=1915. | note=Reprint, | publisher=Quay, | date=1963. → location=Lund, | date=1915. | note=Reprint, Quay, 1963.
        date=1915. | note=Reprint, | publisher=Quay, | date=1963. → date=1915. | note=Reprint, | publisher=Quay, | date=1963.
        journal=Marxism Today June, → journal=Marxism Today | date=June,
        journal=The First of May, → journal=The First of May,
        """,
    )
