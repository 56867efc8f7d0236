from lilybank.names import cleaning, parts, plain_text
from tests.examples import check_file, each_word


def show(name_parts):
    family, given, suffix = name_parts
    return f"family={' '.join(family)} given={' '.join(given)} suffix={suffix}".removesuffix(" suffix=")


def test_each_rule_for_names_in_plain_text_holds_on_both_sides_of_its_edge():
    check_file(
        __file__,
        "name_rules",
        is_initials=each_word(parts.is_initials),
        is_particle=each_word(parts.is_particle),
        may_be_suffix=each_word(parts.may_be_suffix),
        is_organisation=lambda names: list(map(parts.is_organisation, names.split("; "))),
        split_name=lambda name: show(parts.split_name(name)),
        split_inverted_name=lambda name: show(parts.split_inverted_name(*name.split(", "))),
        read_names=plain_text.read_names,
        read_plain_names=plain_text.read_plain_names,
        lists_editors=cleaning.lists_editors,
        encode_database_name=plain_text.encode_database_name,
        encode_database_list=plain_text.encode_database_list,
    )
