import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lilybank.names.bibtex import split_names
from lilybank.names.cleaning import lists_editors
from lilybank.names.plain_text import read_names, read_plain_names

LISTS = {
    "Smith, J. & Jones, K.": "Smith, J. and Jones, K.",
    "K.G. Lind, A. Ruiz & M.P. van Dam": "Lind, K. G. and Ruiz, A. and van Dam, M. P.",
    "Okafor NB, Sato K, et al.": "Okafor, N. B. and Sato, K. and others",
    "World Health Organization": "{World Health Organization}",
    "Department of Fisheries and Oceans": "{Department of Fisheries and Oceans}",
    # What is printed around the names.
    "(H. J. Lind, Trans.).": "Lind, H. J.",
    "trad. de l'anglais par Paul Chemin,": "Chemin, Paul",
    "trad. it. di A. Serra,": "Serra, A.",
    "Aus dem Italienischen von Karin Wulf.": "Wulf, Karin",
    "Translated from the German by P. Lind; revised by K. Sato.": "Lind, P. and Sato, K.",
    "ed. with a commentary by T. R. Wardle,": "Wardle, T. R.",
    "edited by: Alba, E. and Lind, P.,": "Alba, E. and Lind, P.",
    "Ed. Michael von Albrecht": "von Albrecht, Michael",
    "Inès Toumi (sous la direction de),": "Toumi, Inès",
    "Urbach, N. (Bearb.),": "Urbach, N.",
    "(with E. Lind),": "Lind, E.",
    "Cf. Simone Arnal,": "Arnal, Simone",
    "See, Lisa": "See, Lisa",
    "[Thorold, Jeremiah].": "Thorold, Jeremiah",
    "- H. PLAGNOL,": "Plagnol, H.",
    "Delorme (P.) et Vacher (M.). —": "Delorme, P. and Vacher, M.",
    "LEMARQUIS (Odile) et BRUNOT (Jean-Yves),": "Lemarquis, Odile and Brunot, Jean-Yves",
    # Orders and separators.
    "Kovács, L. – Nagy, B.:": "Kovács, L. and Nagy, B.",
    "A. Kießling - R. Lind (Hgg.),": "Kießling, A. and Lind, R.",
    "G. Lo Presti and Y. M. Lo": "Lo Presti, G. and Lo, Y. M.",
    "Weiß – Lang, B.": "Weiß – Lang, B.",
    "Walter Imhoff u. Renate Seel": "Imhoff, Walter and Seel, Renate",
    "Abbott,J.and Singh,R.": "Abbott, J. and Singh, R.",
    "Thibault, R . and Moss , K .": "Thibault, R. and Moss, K.",
    "B. Kao, dan M.- C. Shan": "Kao, B. and Shan, M.-C.",
    "Okafor, Nia": "Okafor, Nia",
    "Nia Okafor, Per Lind": "Okafor, Nia and Lind, Per",
    "Lakoff, George, and Mark Johnson.": "Lakoff, George and Johnson, Mark",
    "Sera, W. E., and C. N. Early.": "Sera, W. E. and Early, C. N.",
    "Lind, K., S. B. Ruiz, J. Sato, and A. Dam.": "Lind, K. and Ruiz, S. B. and Sato, J. and Dam, A.",
    "A. Ruiz, K. Lind, P. Sato, M. Dam, N. Eng": "Ruiz, A. and Lind, K. and Sato, P. and Dam, M. and Eng, N.",
    "Fritsch, F. N.; Carlson, R. E.": "Fritsch, F. N. and Carlson, R. E.",
    "Ascasibar Y., Markevitch M.,": "Ascasibar, Y. and Markevitch, M.",
    "H Johansson, P Sjolander and J Pedersen:": "Johansson, H. and Sjolander, P. and Pedersen, J.",
    "Smith,J.,Jones,K.": "Smith, J. and Jones, K.",
    "K.G.Lind and C.-C. King": "Lind, K. G. and King, C.-C.",
    "Smith, J. Jones, K.": "Smith, J. and Jones, K.",
    "Smith J Jones KL": "Smith, J. and Jones, K. L.",
    "Smith, Jones and Brown": "Smith and Jones and Brown",
    "Smith, J. Robert": "Smith, J. Robert",
    "Smith, J., Jones, K., . . . Lind, P.": "Smith, J. and Jones, K. and Lind, P.",
    "Müller, K. und Weiß, Th.": "Müller, K. and Weiß, Th.",
    "Müller, Karl / Weiß, Eva u.a.": "Müller, Karl and Weiß, Eva and others",
    "Marsh, R. E./Finch, M./Dale, C.": "Marsh, R. E. and Finch, M. and Dale, C.",
    "Karl Müller/ Eva Weiß": "Müller, Karl and Weiß, Eva",
    "Marsh RE/LI X": "Marsh, R. E. and Li, X.",
    "SATO K, ENG K.": "Sato, K. and Eng, K.",
    "Ruin, I. et Lutoff, C.,": "Ruin, I. and Lutoff, C.",
    "García, J. y López, M.": "García, J. and López, M.",
    "H. Fensterheim e H.G. Birch,": "Fensterheim, H. and Birch, H. G.",
    "Иванов И.И., Петров П.П.": "Иванов, И. И. and Петров, П. П.",
    # Family names of several words.
    "Ortega y Gasset, José": "Ortega y Gasset, José",
    "José Ortega y Gasset": "Ortega y Gasset, José",
    "García Márquez, Gabriel": "García Márquez, Gabriel",
    "García Márquez, Gabriel José and Lind, Per": "García Márquez, Gabriel José and Lind, Per",
    "S. L. Peyton Jones & D. Scott Mackay": "Peyton Jones, S. L. and Mackay, D. Scott",
    "de la Macorra JC, le Maire A, Van der Berg J-P": "de la Macorra, J. C. and le Maire, A. and Van der Berg, J.-P.",
    "Dam, M.P. van, De Raedt, L.": "van Dam, M. P. and De Raedt, L.",
    "Ludwig van Beethoven and Ben Okafor": "van Beethoven, Ludwig and Okafor, Ben",
    # Suffixes.
    "King, M. L., Jr., & Lind, P.": "King, Jr., M. L. and Lind, P.",
    "Guy L. Steele Jr. and Henry Ford, III": "Steele, Jr., Guy L. and Ford, III, Henry",
    "Smith JA Jr, Jones K 3rd, Brown JR": "Smith, Jr., J. A. and Jones, 3rd, K. and Brown, J. R.",
    # Capitals.
    "SMITH, JOHN; MCDONALD, ANN": "Smith, John and McDonald, Ann",
    "A. FOUQUET, H. O'BRIEN,": "Fouquet, A. and O'Brien, H.",
    "FERRIÈRES Madeleine, Jean DUPONT": "Ferrières, Madeleine and Dupont, Jean",
    "WU JH, LI Y, LEE K": "Wu, J. H. and Li, Y. and Lee, K.",
    "Rikkert MGMO, Okafor ED": "Rikkert, M. G. M. O. and Okafor, E. D.",
    # Roles.
    "Smith, J., & Jones, K. (Eds.).": "Smith, J. and Jones, K.",
    "Cove, John J., and George F. MacDonald, eds.": "Cove, John J. and MacDonald, George F.",
    "In J. Lind & K. Sato (Eds.),": "Lind, J. and Sato, K.",
    "Edited and translated by Per Lind.": "Lind, Per",
    "Per Lind (ed. and trans.)": "Lind, Per",
    "KEFI (N.), HERBIN (J.-R.), & al.": "Kefi, N. and Herbin, J.-R. and others",
    "Bao Q *, Zhao Y*, Niess H.": "Bao, Q. and Zhao, Y. and Niess, H.",
    "Moore, M. (Writer/Director).": "Moore, M.",
    "In Kim": "Kim, In",
    "edited by Ed Smith": "Smith, Ed",
    "Smith J, et al., editors.": "Smith, J. and others",
    # Bodies.
    "UNESCO": "{UNESCO}",
    "Food and Agriculture Organization": "{Food and Agriculture Organization}",
    "U.S. Department of Health and Human Services.": "{U.S. Department of Health and Human Services}",
    "United Nations Educational, Scientific and Cultural Organization": "{United Nations Educational, Scientific and Cultural Organization}",
    "Cancer Research UK.": "{Cancer Research UK}",
    "FAO.": "{FAO}",
    "BBC News.": "{BBC News}",
    "NHS England.": "{NHS England}",
    "U.S. EPA.": "{U.S. EPA}",
    "Smith CDC, Jones K": "Smith, C. D. C. and Jones, K.",
    "GBD 2019 Diseases and Injuries Collaborators.": "{GBD 2019 Diseases and Injuries Collaborators}",
    "World Bank and World Health Organization": "{World Bank} and {World Health Organization}",
    "Okafor N, Sato K; Tidal Study Group": "Okafor, N. and Sato, K. and {Tidal Study Group}",
    "R Core Team, Lind, P.": "{R Core Team} and Lind, P.",
    "Service, R. & Press, W. H.": "Service, R. and Press, W. H.",
    "Joint FAO/WHO Expert Committee": "{Joint FAO/WHO Expert Committee}",
    "Centers for Coastal Control and Prevention (CCP).": "{Centers for Coastal Control and Prevention (CCP)}",
    "Lind, P., & Tidal Trust (TT)": "Lind, P. and {Tidal Trust (TT)}",
    "AT&T Bell Laboratories": r"{AT\&T Bell Laboratories}",
    # Chinese, Japanese and Korean.
    "王小明，李四，张伟，等": "王小明 and 李四 and 张伟 and others",
    "山田 太郎・鈴木 花子": "山田, 太郎 and 鈴木, 花子",
    "김철수, 이영희": "김철수 and 이영희",
    # TeX is the editor's own language.
    r"M{\"u}ller, K. and {Barnes and Noble} and Okafor NB": r"M{\"u}ller, K. and {Barnes and Noble} and Okafor, N. B.",
    "@value[okafor] and others": "@value[okafor] and others",
    "": "",
}


@pytest.mark.parametrize(("printed", "stored"), LISTS.items())
def test_names_are_taken_as_printed(printed, stored):
    assert read_names(printed) == stored


@pytest.mark.parametrize("stored", LISTS.values())
def test_a_stored_list_is_read_as_itself(stored):
    assert read_names(stored) == stored


def test_editors_are_told_from_people_called_ed():
    lists = ["Smith, J. (ed.)", "Smith J, editors.", "Hrsg. von K. Müller", "Ed Smith", "Okafor ED", "Smith, Ed"]
    assert [text for text in lists if lists_editors(text)] == lists[:3]


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.lists(st.sampled_from([*"., ;&()-", " ", "Jr", "van", "J", "Lind", " and ", "et al", "Group", "王", "eds"])))
def test_any_typing_gives_names_that_bibtex_counts_alike(bits):
    text = "".join(bits)
    assert split_names(read_names(text)) == read_plain_names(text)


def test_reading_names_does_not_load_the_model():
    code = "import sys, lilybank.names.plain_text as n; n.read_names('Okafor NB'); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert not {"pycrfsuite", "lilybank.printed.labelling"} & set(loaded)
