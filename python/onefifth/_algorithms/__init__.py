"""The algorithms' parameters. Their steps are in cpp/include/onefifth/algorithms."""
