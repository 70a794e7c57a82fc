from tests.support.archive_fixtures import *  # noqa: F403
