"""Values computed apart from this package."""

# n, F, s, resample, mean, std: the process solved on its true lattice of rates.
LATTICE = [
    (20, 1.5, 4, False, 452.4614, 201.6717),
    (100, 1.1, 2, False, 7201.5600, 1430.8415),
    (100, 1.5, 4, False, 11600.7009, 2306.9588),
    (100, 1.1, 1.25, True, 4099.7215, 746.3232),
    (300, 1.05, 1, True, 36669.9484, 3882.6715),
]
