"""Ids that a program has written as floats."""

import pytest


@pytest.mark.parametrize("spelling", ["2e+05", "2E+05", "2.0e+05", "200000.00"])
def test_two_spellings_of_one_number_get_a_notice(read, caplog, spelling):
    assert read(f"from,to\n7,{spelling}\n200000,7\n").n == 3
    assert f"'{spelling}' and '200000' are the same number" in caplog.text


def test_plain_digits_find_an_id_with_an_exponent(read):
    assert read("from,to\n7,2e+05\n8,7\n").find("200000") == 1
