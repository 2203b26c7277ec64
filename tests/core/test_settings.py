import pytest

from analytics import catalog
from analytics.errors import InputError
from analytics.inference.intervals import IntervalSettings


@pytest.mark.parametrize("text", ["0.082", "8.2%", " 8,2 % "])
def test_a_share_may_be_written_in_per_cent(text):
    assert IntervalSettings.parse({"capital_ratio": text}).capital_ratio == 0.082


@pytest.mark.parametrize("text", ["45", "145%", "many%", "%", "nan%"])
def test_a_bad_share_is_quoted_as_typed_beside_both_spellings(text):
    with pytest.raises(InputError, match=f"'crisis' cannot be '{text}'.* Write it as 0.4 or 40%"):
        IntervalSettings.parse({"crisis": text})


def test_a_count_takes_no_per_cent_sign():
    with pytest.raises(InputError, match="'draws' cannot be '20000%'"):
        IntervalSettings.parse({"draws": "20000%"})


def test_a_refusal_names_the_label_on_the_form_and_its_bound_in_per_cent():
    with pytest.raises(InputError, match=r"^Market fall: the setting 'crisis' .* less than 100%\."):
        IntervalSettings.parse({"crisis": "100%"})


def test_a_number_of_per_cent_may_carry_its_sign():
    assert catalog.find("what-if").settings.parse({"change": "-10%"}).change == -10
