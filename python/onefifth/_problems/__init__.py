"""The problems' arguments. Their prices are in cpp/include/onefifth/problems."""
