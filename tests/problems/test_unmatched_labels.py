"""pandas objects whose names do not settle the order of the bits."""

import pytest

import onefifth as of

pd = pytest.importorskip("pandas")
pytestmark = pytest.mark.filterwarnings("error")
Q = [[1, 2, 0], [0, -4, 8], [0, 0, 16]]


@pytest.mark.parametrize("names", [None, list("abc")])
@pytest.mark.parametrize("index", [[1, 2, 3], [2, 5, 7], [0, 0, 1]])
def test_a_series_with_other_numbers_goes_by_position(names, index):
    problem = of.QUBO(pd.DataFrame(Q, names, names))
    with pytest.warns(UserWarning, match="by position"):
        assert problem(pd.Series([1, 1, 0], index)) == -1


@pytest.mark.parametrize("names", ["xyz", "abz"])
def test_other_names_go_by_position(names):
    with pytest.warns(UserWarning, match="by position"):
        problem = of.QUBO(pd.DataFrame(Q, list("abc"), list(names)))
    with pytest.warns(UserWarning, match="by position"):
        assert problem(pd.Series([1, 1, 0], list(names))) == -1


def test_a_name_at_two_places_is_refused():
    with pytest.raises(ValueError, match="unknown name 'z'"):
        of.QUBO(pd.DataFrame(Q, list("abc"), list("baz")))
    with pytest.raises(ValueError, match="unknown name 'z'"):
        of.QUBO(pd.DataFrame(Q, list("abc")))(pd.Series([1, 1, 0], list("baz")))


@pytest.mark.parametrize("columns", [None, list("aab")])
def test_names_may_repeat(columns):
    problem = of.QUBO(pd.DataFrame(Q, list("aab"), columns))
    assert problem(pd.Series([1, 1, 0], list("aab"))) == -1
