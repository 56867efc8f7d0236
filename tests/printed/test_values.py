from lilybank.printed import links, numbers, values
from tests.examples import check_file, each_word


def test_each_printed_form_of_a_value_is_read():
    check_file(
        __file__,
        "values",
        trim_each=each_word(values.trim_part),
        trim_part=values.trim_part,
        read_journal=values.read_journal,
        read_date=values.read_date,
        read_volume=numbers.read_volume,
        read_pages=numbers.read_pages,
        read_edition=values.read_edition,
        read_series=numbers.read_series,
        read_genre=numbers.read_genre,
        take_links=links.take_links,
    )
