import subprocess
import sys

import numpy  # noqa: F401  (loads BLAS)
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from fixmax.runtime.blas import one_blas_thread


def blas_threads():
    return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}


def test_calls_that_overlap_give_the_host_its_threads_back():
    if not blas_threads():
        pytest.skip("the threads of this BLAS cannot be set")
    first, second = one_blas_thread(), one_blas_thread()
    with threadpool_limits(2):
        usual = blas_threads()
        first.__enter__()
        second.__enter__()
        first.__exit__(None, None, None)
        during = blas_threads()
        second.__exit__(None, None, None)
        assert (during, blas_threads()) == ({1}, usual)


def test_a_library_that_is_imported_later_is_limited_too():
    program = """
import numpy
from threadpoolctl import threadpool_info, threadpool_limits
from fixmax.runtime.blas import one_blas_thread

with one_blas_thread():
    pass
import scipy.linalg  # its wheel has a BLAS of its own

with threadpool_limits(2), one_blas_thread():
    assert {each["num_threads"] for each in threadpool_info() if each["user_api"] == "blas"} <= {1}
"""
    subprocess.run([sys.executable, "-c", program], check=True)
