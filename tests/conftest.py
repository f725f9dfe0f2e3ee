import os

import pytest
from hypothesis import settings

# Seeded, so that a failure can be repeated.
settings.register_profile("quick", derandomize=True, max_examples=60, deadline=None, database=None)
settings.register_profile("thorough", max_examples=3000, deadline=None, database=None)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))


@pytest.fixture(scope="session")
def need():
    """Skips a test whose program is missing, except in CI, where that is a failure."""

    def check(program, reason):
        if not program:
            (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
        return program

    return check
