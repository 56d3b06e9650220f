import pytest

import onefifth as of


@pytest.fixture
def read(tmp_path):
    def read(content, name="instance", **options):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return of.read_problem(tmp_path / name, **options)

    return read
