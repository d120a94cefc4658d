"""Ids that a program has written as floats."""

import pytest

import fixmax


@pytest.mark.parametrize("spelling", ["2e+05", "2E+05", "2.0e+05", "200000.00"])
def test_two_spellings_of_one_number_are_refused(read, spelling):
    with pytest.raises(fixmax.InputError, match="and '200000' look like one node"):
        read(f"from,to\n7,{spelling}\n200000,7\n")


def test_plain_digits_find_an_id_with_an_exponent(read):
    assert read("from,to\n7,2e+05\n8,7\n").find("200000") == 1
