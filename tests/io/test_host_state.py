import csv

from graphs import zipped


def test_a_long_field_is_read_and_the_csv_modules_limit_is_left_alone(read):
    limit = csv.field_size_limit()
    nodes = f"# index, name\n0,{'a' * (limit + 1)}\n1,b\n"
    assert read(zipped(edges="# source, target\n0,1\n", nodes=nodes), directed=False).n == 2
    assert csv.field_size_limit() == limit
