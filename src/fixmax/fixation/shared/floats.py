"""What floating-point numbers can hold, and the accuracy that the solvers promise."""

ROUNDING = 1e-15  # the relative error of a short sum
UNDERFLOW = 1e-300  # near the smallest double; values that are this close count as equal
SMALLEST_SOLVED = 1e-280  # below this a solver loses digits, and gives only the bound

# The relative errors that the solvers promise.
ELIMINATION_ERROR = 1e-12  # some thousands of roundings, none of them magnified
STRICT_ERROR = 1e-9  # values that are closer than this count as equal
PRINTED_ERROR = 1e-6  # the six digits that are printed
